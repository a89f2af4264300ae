package dev.nfork.internal.structures;

/**
 * How indexes are divided: into groups, and each group into one range per core. A pool is one
 * core's range of one group. The last group, and the last ranges of a group, may be short or empty.
 */
record Partition(int capacity, int groupSize, int cores, int share) {
  /** A share is the size of a full pool. */
  Partition(int capacity, int groupSize, int cores) {
    this(capacity, groupSize, cores, Math.ceilDiv(groupSize, cores));
  }

  int groups() {
    return Math.ceilDiv(capacity, groupSize);
  }

  int groupOf(int index) {
    return index < groupSize ? 0 : index / groupSize;
  }

  int coreOf(int index) {
    return (index - groupOf(index) * groupSize) / share();
  }

  int poolStart(int group, int core) {
    return group * groupSize + core * share();
  }

  int poolSize(int group, int core) {
    long groupEnd = Math.min(capacity, (group + 1L) * groupSize);
    return Math.clamp(groupEnd - ((long) group * groupSize + (long) core * share()), 0, share());
  }

  /** Numbers the indexes of one core's pools from 0. */
  int positionOf(int index) {
    return groupOf(index) * share() + (index - groupOf(index) * groupSize) % share();
  }

  int indexAt(int core, int position) {
    return poolStart(position / share(), core) + position % share();
  }

  int positionsPerCore() {
    return Math.multiplyExact(groups(), share());
  }

  /** How many pools there are. They are numbered by group, and then by core. */
  int pools() {
    return Math.multiplyExact(groups(), cores);
  }

  int poolOf(int index) {
    return groupOf(index) * cores + coreOf(index);
  }

  int startOf(int pool) {
    return poolStart(pool / cores, pool % cores);
  }

  int sizeOf(int pool) {
    return poolSize(pool / cores, pool % cores);
  }
}
