package dev.nfork.internal.tables;

/**
 * Where one writer notes what it does to a table, for a standby. Each row has a slot: a number
 * below the table's capacity, which it keeps for as long as it lives. Whoever notes a slot must be
 * the only one that can change it meanwhile.
 */
public interface Changes {
  /** In place of an address. */
  long NONE = 0;

  /** Where to write a slot's whole row; or {@link #NONE}, if nothing is wanted. */
  long row(int slot);

  /**
   * Where the slot's row is if the epoch has it already, to be brought up to date; or {@link
   * #NONE}.
   */
  long notedRow(int slot);

  /** Says that only a row's deadline has changed. {@link Row#FREE} removes the row. */
  void deadline(int slot, long deadline);
}
