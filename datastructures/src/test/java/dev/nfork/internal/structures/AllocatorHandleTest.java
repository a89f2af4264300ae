package dev.nfork.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.state.Allocator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class AllocatorHandleTest {
  private static final long TIMEOUT = 100;

  @ParameterizedTest(name = "{0} cores, {1} indexes in groups of {2}")
  @CsvSource({"1, 1, 0", "1, 40, 7", "3, 40, 7", "5, 3, 0", "8, 64, 16", "7, 300, 0"})
  void neverGivesAnIndexTwiceLosesNoneAndFailsOnlyWhenAllAreTaken(
      int coreCount, int capacity, int groupSize) {
    Random random = new Random(capacity + coreCount);
    int size = groupSize == 0 ? capacity : groupSize;
    Map<Integer, Long> deadlines = new HashMap<>();
    List<Integer> expired = new ArrayList<>();
    try (Cores cores =
        new Cores(
            coreCount, AllocatorHandle.declare("ids", capacity, groupSize, TIMEOUT + "ns", "0"))) {
      List<AllocatorHandle> handles =
          cores.all.stream()
              .<AllocatorHandle>map(
                  core ->
                      new AllocatorHandle(core, "ids") {
                        @Override
                        protected void expired(int index) {
                          expired.add(index);
                        }
                      })
              .toList();
      long now = 1;
      int failures = 0;
      for (int step = 0; step < 30_000; step++) {
        now += random.nextInt(8 * capacity) == 0 ? random.nextInt((int) TIMEOUT) : 0;
        long time = now;
        int core = random.nextInt(coreCount);
        AllocatorHandle ids = handles.get(core);
        int index = random.nextInt(capacity);
        boolean live = deadlines.getOrDefault(index, 0L) > now;
        int choice = random.nextInt(8);
        int taken = Allocator.NONE;
        if (choice < 3) {
          boolean groupHasRoom =
              IntStream.range(0, capacity)
                  .anyMatch(other -> other / size == index / size && !deadlines.containsKey(other));
          taken = cores.on(core, now, () -> ids.allocate(index / size));
          assertThat(taken == Allocator.NONE)
              .isEqualTo(
                  deadlines.values().stream().filter(deadline -> deadline > time).count()
                      == capacity);
          assertThat(!groupHasRoom || taken / size == index / size).isTrue();
          failures += taken == Allocator.NONE ? 1 : 0;
        } else if (choice == 3) {
          assertThat(cores.on(core, now, () -> ids.free(index))).isEqualTo(live);
          deadlines.computeIfPresent(index, (_, deadline) -> live ? null : deadline);
        } else if (choice < 7) {
          assertThat(cores.on(core, now, () -> ids.refresh(index))).isEqualTo(live);
          deadlines.computeIfPresent(index, (_, deadline) -> live ? time + TIMEOUT : deadline);
        } else {
          assertThat(cores.on(core, now, () -> ids.isAllocated(index))).isEqualTo(live);
        }
        expired.forEach(each -> assertThat(deadlines.remove(each)).isLessThanOrEqualTo(time));
        expired.clear();
        if (taken != Allocator.NONE) {
          assertThat(deadlines.put(taken, now + TIMEOUT)).isNull();
        }
      }
      assertThat(failures).isPositive();
    }
  }

  /** Every hint falls due at once, and all but the last are out of date. */
  @Test
  void findsTheOneOverdueIndexBehindManyRefreshedOnes() {
    int capacity = 500;
    try (Cores cores =
        new Cores(1, AllocatorHandle.declare("ids", capacity, 0, TIMEOUT + "ns", "0"))) {
      AllocatorHandle ids = new AllocatorHandle(cores.all.getFirst(), "ids");
      IntStream.range(0, capacity).forEach(_ -> cores.on(0, 1, ids::allocate));
      IntStream.range(0, capacity - 1).forEach(index -> cores.on(0, 50, () -> ids.refresh(index)));

      assertThat(cores.<Integer>on(0, 120, ids::allocate)).isEqualTo(capacity - 1);
    }
  }
}
