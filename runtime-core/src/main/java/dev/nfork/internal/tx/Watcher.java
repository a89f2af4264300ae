package dev.nfork.internal.tx;

/** Is told of each record that one core's commits write, while the record is still locked. */
public interface Watcher {
  /** Stands for the former first word when more than that word has changed. */
  long MORE = 0;

  /**
   * Comes after the stores.
   *
   * @param words the address of what follows the version word
   * @param formerFirstWord what the first of those was, if it alone has changed
   */
  void wrote(int index, long words, long formerFirstWord);
}
