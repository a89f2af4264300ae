package dev.nfork.internal.layout;

import dev.nfork.internal.holder.Holder;
import dev.nfork.internal.holder.Region;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.settings.Settings;
import dev.nfork.internal.text.UsageException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A state class as one run stores it: its fields, then its holders, whose sizes can depend on
 * settings. It keeps the image of a new value, so that field initialisers count without allocating.
 */
public final class StateType<V> {
  private final Layout<V> layout;
  private final Settings settings;
  private final int fieldBytes;
  private final int[] holderStarts;
  private final int bytes;
  private final long image;
  private final boolean startsAsZeros;
  private final List<String> sizeSettings;
  private final List<Column> holderColumns = new ArrayList<>();

  public StateType(Layout<V> layout, Settings settings, OffHeap memory) {
    this.layout = layout;
    this.settings = settings;
    fieldBytes = Math.ceilDiv(layout.bytes(), Long.BYTES) * Long.BYTES;
    V prototype = layout.create();
    Region[] regions = regionsOf(prototype);
    sizeSettings =
        Stream.of(regions)
            .flatMap(region -> Stream.ofNullable(region.capacitySetting()))
            .distinct()
            .toList();
    int end = fieldBytes;
    holderStarts = new int[regions.length];
    for (int i = 0; i < regions.length; i++) {
      holderStarts[i] = end;
      end = Math.addExact(end, regions[i].sizeBytes());
    }
    List<Holder> holders = layout.holders(prototype);
    List<Column> described = holders.isEmpty() ? List.of() : layout.columns();
    for (Column column : described.stream().filter(each -> each.type().isHolder()).toList()) {
      Region region = Region.behind(holders.get(holderColumns.size()));
      long start = holderStarts[List.of(regions).indexOf(region)];
      holderColumns.add(
          Column.of(column.name(), column.type(), start * Byte.SIZE, region.capacity()));
    }
    bytes = end;
    image = memory.allocate(bytes);
    if (bytes > 0) {
      new View<>(this, prototype, regions).store(image);
    }
    startsAsZeros =
        IntStream.range(0, bytes / Long.BYTES)
            .allMatch(word -> Memory.getLong(image + (long) word * Long.BYTES) == 0);
  }

  public boolean startsAsZeros() {
    return startsAsZeros;
  }

  /** The size of a stored value: a multiple of 8. */
  public int bytes() {
    return bytes;
  }

  /** The settings on which that size depends. */
  public List<String> sizeSettings() {
    return sizeSettings;
  }

  /** Describes a stored value. */
  public List<Column> columns() {
    return Stream.concat(
            layout.columns().stream().filter(each -> !each.type().isHolder()),
            holderColumns.stream())
        .toList();
  }

  /** Whether a stored value is as a new one. */
  public boolean isNew(long address) {
    return Memory.buffer(address, bytes).equals(Memory.buffer(image, bytes));
  }

  /** Makes an object to copy stored values into. */
  public View<V> newView() {
    V value = layout.create();
    return new View<>(this, value, regionsOf(value));
  }

  /** Stores a new value. */
  public void initialise(long address) {
    Memory.copy(image, address, bytes);
  }

  /** Where each holder starts in a stored value. */
  public int[] holderStarts() {
    return holderStarts.clone();
  }

  public boolean hasHolders() {
    return bytes > fieldBytes;
  }

  public Layout<V> layout() {
    return layout;
  }

  int fieldBytes() {
    return fieldBytes;
  }

  long image() {
    return image;
  }

  private Region[] regionsOf(V value) {
    List<Holder> holders = layout.holders(value);
    Region[] regions = new Region[holders.size()];
    for (int i = 0; i < regions.length; i++) {
      regions[i] = Region.behind(holders.get(i));
      String setting = regions[i].capacitySetting();
      if (setting != null) {
        if (settings.parameter(setting).live()) {
          throw new UsageException(
              "setting " + setting + " is the size of a holder, so it cannot be live");
        }
        try {
          regions[i].allocate(settings.getInt(setting));
        } catch (IllegalArgumentException e) {
          throw new UsageException("setting " + setting + ": " + e.getMessage(), e);
        }
      }
    }
    // The small ones then share cache lines and pages with the fields.
    Arrays.sort(regions, Comparator.comparingInt(Region::sizeBytes));
    return regions;
  }
}
