package dev.edgewise.jobs.read.table;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.Folders;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.TablePart;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where the files that a config names are. The driver notes each one that it reads, and copies them
 * into the run; executors read the copies, so they need no access to the driver's disk.
 */
public final class InputFiles {
  private final Storage storage;
  private final @Nullable Map<String, String> copies;
  private final Map<String, Path> used = new LinkedHashMap<>();
  private final Map<String, Path> members = new HashMap<>();

  private Format.@Nullable Reading<Table> held;

  private List<String> heldNames = List.of();

  /** With the paths of the copies by name, or null to read the originals. */
  public InputFiles(Storage storage, @Nullable Map<String, String> copies) {
    this.storage = storage;
    this.copies = copies;
  }

  /** The same files, with none noted as read. */
  public InputFiles unused() {
    return new InputFiles(storage, copies);
  }

  public Storage storage() {
    return storage;
  }

  /** The files and folders that were read, by the names that the user gave them. */
  public Map<String, Path> used() {
    return used;
  }

  public boolean exists(String name) throws IOException {
    return copies == null ? storage.exists(storage.locate(name)) : copies.containsKey(name);
  }

  public Path path(String name) throws IOException {
    Path member = members.get(name);
    if (member != null) {
      return member;
    }
    if (!exists(name)) {
      throw new InputException(name + ": no such file");
    }
    Path path =
        copies == null ? storage.locate(name) : new Path(Objects.requireNonNull(copies.get(name)));
    used.put(name, path);
    return path;
  }

  /** The names of the files in a folder. They travel with it, and so are not noted singly. */
  public List<String> inside(String folder) throws IOException {
    Path root = path(folder);
    List<String> names = new ArrayList<>();
    for (TablePart part : Folders.parts(storage, root)) {
      String name = folder.replaceFirst("/$", "") + part.inside();
      members.put(name, part.file(root));
      members.putIfAbsent(name.replaceFirst("/[^/]*$", ""), part.file(root).getParent());
      names.add(name);
    }
    return names;
  }

  /** The same files, but with a table in memory in place of those that have some names. */
  public InputFiles holding(List<String> names, Format.Reading<Table> table) {
    InputFiles other = unused();
    other.heldNames = names;
    other.held = table;
    return other;
  }

  /** What opens the table that stands for some files; null if they are to be read. */
  public Format.@Nullable Reading<Table> held(List<String> names) {
    return names.equals(heldNames) ? held : null;
  }
}
