package dev.edgewise.jobs.store;

import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.lang3.function.FailableSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Things that are costly to make, kept in a JVM while memory allows. Tasks that want the same one
 * wait for the first, rather than each make a copy.
 */
public final class SoftCache<T> {

  private final class Slot {
    private SoftReference<@Nullable T> made = new SoftReference<>(null);

    synchronized T get(FailableSupplier<T, IOException> maker) throws IOException {
      T thing = made.get();
      if (thing == null) {
        thing = maker.get();
        made = new SoftReference<>(thing);
      }
      return thing;
    }
  }

  private final int room;
  private final Map<Object, Slot> slots = new LinkedHashMap<>();

  /** It keeps only the latest few. */
  public SoftCache(int room) {
    this.room = room;
  }

  public T get(Object key, FailableSupplier<T, IOException> maker) throws IOException {
    return slot(key).get(maker);
  }

  private synchronized Slot slot(Object key) {
    Slot slot = slots.computeIfAbsent(key, added -> new Slot());
    if (slots.size() > room) {
      slots.remove(slots.keySet().iterator().next());
    }
    return slot;
  }
}
