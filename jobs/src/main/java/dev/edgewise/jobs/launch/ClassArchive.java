package dev.edgewise.jobs.launch;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/**
 * An archive of parsed classes, from which a local run starts sooner. The first run of a build
 * lists the classes that it loads, and once it has succeeded another JVM archives them. So no fault
 * in the making can touch a run, and a JVM ignores an archive that it cannot use.
 */
public final class ClassArchive {
  private static final String ARCHIVE = "edgewise.archive";
  private static final String LIST = "edgewise.classes";
  private static final long DAY_MILLIS = 86_400_000;

  private ClassArchive() {}

  /** The JVM's options for one way of starting. EDGEWISE_CACHE, if empty, turns them off. */
  static List<String> options(Site site, String way) {
    String home = site.variable("HOME").isEmpty() ? "/dev/null" : site.variable("HOME");
    String caches = site.variable("XDG_CACHE_HOME");
    String name =
        site.environment()
            .getOrDefault(
                "EDGEWISE_CACHE", (caches.isEmpty() ? home + "/.cache" : caches) + "/edgewise");
    File cache = new File(name).getAbsoluteFile();
    // The JVM gives a colon and a percent sign meanings of their own.
    if (name.isEmpty() || cache.getPath().contains(":") || cache.getPath().contains("%")) {
      return List.of();
    }
    String key = way + Site.java() + System.getProperty("java.vm.version");
    for (File part : List.of(site.jar().toFile(), site.spark().resolve("jars").toFile())) {
      key += part + " " + part.length() + " " + part.lastModified();
    }
    File archive = new File(cache, "classes-" + Integer.toHexString(key.hashCode()) + ".jsa");
    if (archive.length() > 0) {
      return List.of("-XX:SharedArchiveFile=" + archive, "-XX:+VerifySharedSpaces", "-Xshare:auto");
    }
    // An empty archive is being made, or could not be.
    if (!old(archive) || !(cache.mkdirs() || cache.isDirectory()) || !cache.canWrite()) {
      return List.of();
    }
    String list = archive + "." + System.nanoTime();
    return List.of(
        "-XX:DumpLoadedClassList=" + list,
        "-D" + LIST + "=" + list,
        "-D" + ARCHIVE + "=" + archive);
  }

  private static boolean old(File file) {
    return System.currentTimeMillis() - file.lastModified() > DAY_MILLIS;
  }

  /** Makes the archive, if this run listed its classes and has succeeded. It never fails. */
  public static void finish(boolean succeeded) {
    if (System.getProperty(ARCHIVE) == null) {
      return;
    }
    File archive = new File(System.getProperty(ARCHIVE));
    File list = new File(System.getProperty(LIST));
    File draft = new File(list + ".jsa");
    list.deleteOnExit();
    draft.deleteOnExit();
    try {
      for (File other : Objects.requireNonNull(archive.getParentFile().listFiles())) {
        if (other.getName().startsWith("classes-") && old(other)) {
          Files.delete(other.toPath());
        }
      }
      if (succeeded && archive.createNewFile() && dump(list, draft)) {
        Files.move(draft.toPath(), archive.toPath(), StandardCopyOption.ATOMIC_MOVE);
      }
    } catch (IOException | RuntimeException e) {
      System.getLogger(ARCHIVE).log(System.Logger.Level.DEBUG, "Classes were not archived", e);
    }
  }

  private static boolean dump(File list, File draft) throws IOException {
    List<String> jars = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(":", -1)) {
      String[] inside = new File(entry).list();
      if (inside != null && inside.length > 0) {
        break;
      }
      jars.add(entry);
    }
    boolean compressed = System.getProperty("java.vm.compressedOopsMode") != null;
    Process dump =
        new ProcessBuilder(
                Site.java(),
                "--add-modules=jdk.incubator.vector",
                "-Xshare:dump",
                "-XX:" + (compressed ? "+" : "-") + "UseCompressedOops",
                "-XX:SharedClassListFile=" + list,
                "-XX:SharedArchiveFile=" + draft,
                "-XX:ErrorFile=/dev/null",
                "-cp",
                String.join(":", jars))
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      return dump.onExit().orTimeout(2, TimeUnit.MINUTES).join().exitValue() == 0;
    } finally {
      dump.destroyForcibly();
    }
  }
}
