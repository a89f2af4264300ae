package dev.nfork.internal.checks;

import org.junit.jupiter.api.Test;

class HandlerCodeTest {
  @Test
  void followsCallsIntoOtherFilesAndNoFurther() {
    check(
        "void handle() { Helper.first(); Runnable later = Helper::referenced; }",
        """
        class Helper {
          static void first() { second(); }
          // BUG: Diagnostic contains: Nf.handle -> Helper.first -> Helper.second
          static synchronized void second() { first(); }
          // BUG: Diagnostic contains: Nf.handle -> Helper.referenced
          static synchronized void referenced() {}
          static synchronized void unused() {}
        }
        """);
  }

  @Test
  void reachesTheOverridesOfCreatedClassesOnly() {
    check(
        "void handle() { Runnable task = new Created(); String text = \"\" + task; }",
        """
        class Base {
          // BUG: Diagnostic contains: Base.run
          public synchronized void run() {}
        }
        class Created extends Base implements Runnable {
          // BUG: Diagnostic contains: Created.toString
          public synchronized String toString() { return ""; }
          synchronized void unused() {}
        }
        class Unrelated implements Runnable {
          public synchronized void run() {}
          public synchronized String toString() { return ""; }
        }
        """);
  }

  @Test
  void reachesInitialisersUnlessOnlyAConstantIsUsed() {
    check(
        "int handle() { return Table.VALUES[Constants.INDEX]; }",
        """
        class Table {
          static final int[] VALUES = {1};
          // BUG: Diagnostic contains: Nf.handle -> Table
          static { synchronized (Table.class) {} }
        }
        class Constants {
          static final int INDEX = 0;
          static { synchronized (Constants.class) {} }
        }
        """);
  }

  @Test
  void coversSupertypesButNotTheTestAroundAnNf() {
    check(
        "",
        """
        class Base {
          // BUG: Diagnostic contains: synchronized
          synchronized void inherited() {}
        }
        class SomeTest {
          @dev.nfork.NetworkFunction(name = "inner")
          abstract static class Inner extends Base {}

          synchronized void test() {}
        }
        """);
  }

  /** The order in which javac is given the files must not matter. */
  private static void check(String members, String others) {
    Sources.checkedBy(HandlerSynchronized.class)
        .addSourceLines("Nf.java", Sources.nf(members))
        .addSourceLines("Others.java", others)
        .doTest();
    Sources.checkedBy(HandlerSynchronized.class)
        .addSourceLines("Others.java", others)
        .addSourceLines("Nf.java", Sources.nf(members))
        .doTest();
  }
}
