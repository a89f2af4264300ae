package dev.nfork.runtime.tx;

import static org.junit.jupiter.params.provider.Arguments.argumentSet;

import dev.nfork.internal.fixtures.Mutant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each guarantee's test fails when its protection is cut out of the bytecode. The eighth is in
 * {@code LaunchCheckTest}.
 */
@Timeout(120)
final class MutantsTest {
  static Stream<Arguments> mutants() throws ClassNotFoundException {
    return Stream.of(
        argumentSet(
            "serializable: commit does not check its reads",
            Mutant.in("tx.Held", "isCurrent").withoutCall("noted"),
            GuaranteesTest.class,
            "thereIsNoWriteSkew"),
        argumentSet(
            "serializable: a quick commit does not check its reads",
            Mutant.in("tx.Commit", "tryCommitQuickly").withoutCall("areCurrent"),
            QuickWritesTest.class,
            "thereIsNoWriteSkew"),
        argumentSet(
            "serializable: a quick commit takes no locks",
            Mutant.in("tx.Commit", "tryCommitQuickly").withoutCall("tryLock"),
            QuickWritesTest.class,
            "noUpdateIsLost"),
        argumentSet(
            "opaque: no snapshot extension",
            Mutant.in("tx.Transaction", "keepSnapshot").withoutCall("extendSnapshot"),
            OpacityTest.class,
            "noReadIsTorn"),
        argumentSet(
            "opaque: a quick read takes any version",
            Mutant.in("tx.QuickReads", "readQuickly").withoutCall("mayReadQuickly"),
            OpacityTest.class,
            "noReadIsTorn"),
        argumentSet(
            "opaque: what a holder fetches is not checked",
            Mutant.in("tx.Held", "checkFetched").withoutCall("check"),
            OpacityTest.class,
            "noReadIsTorn"),
        argumentSet(
            "opaque: an aborted attempt may open records",
            Mutant.in("tx.Attempt", "beginAccess").withoutCall("throwIfDoomed"),
            OpacityTest.class,
            "norInAFinallyBlock"),
        argumentSet(
            "all or nothing: a doomed attempt commits",
            Mutant.in("tx.Transaction", "commit").withFalseFor("isDoomed"),
            DoomTest.class,
            "aCaughtFailureCommitsNothing"),
        argumentSet(
            "all or nothing: counters are not undone",
            Mutant.in("effects.Effects", "rollBack").withoutCall("clear"),
            DoomTest.class,
            "aCaughtFailureCommitsNothing"),
        argumentSet(
            "all or nothing: a doomed attempt may read quickly",
            Mutant.in("tx.Attempt", "doom").withoutCall("leaveQuickMode"),
            DoomTest.class,
            "eachLaterAccessThrows"),
        argumentSet(
            "progress: nobody takes the turn",
            Mutant.in("tx.Transaction", "prepareRetry").withoutCall("await"),
            GuaranteesTest.class,
            "aHandlerThatAlwaysMeetsAWriterCommitsAtItsSeventhAttempt"),
        argumentSet(
            "one core per set: the receiver keeps the packet",
            Mutant.in("worker.HandOver", "sort")
                .replacingCall("ownerOf", (code, _) -> code.dup_x2().pop().pop2().swap().pop()),
            GuaranteesTest.class,
            "aSetHasOneCoreWhereverItsPacketsArrive"),
        argumentSet(
            "accounted for: drops are not counted",
            Mutant.in("worker.Counts", "count").withoutCall("increment"),
            GuaranteesTest.class,
            "everyPacketIsForwardedOrDropped"),
        argumentSet(
            "a consistent cut: a quick commit stays in its epoch",
            Mutant.in("tx.Commit", "tryCommitQuickly").withoutCall("enterEpoch"),
            Class.forName("dev.nfork.runtime.standby.EpochsTest"),
            "aQuickCommitEntersTheEpoch"),
        argumentSet(
            "a consistent cut: a commit stays in its epoch",
            Mutant.in("tx.Commit", "tryCommit").withoutCall("enterEpoch"),
            Class.forName("dev.nfork.runtime.standby.EpochsTest"),
            "anyOtherCommitEntersTheEpoch"),
        argumentSet(
            "a consistent cut: a read stays in its epoch",
            Mutant.in("tx.Transaction", "requireLatestSettings").withoutCall("enterEpoch"),
            Class.forName("dev.nfork.runtime.standby.EpochsTest"),
            "aReadOfALaterEpochEntersIt"),
        argumentSet(
            "a consistent cut: a burst stays in its epoch",
            Mutant.in("worker.Worker", "handle").withoutCall("enterEpoch"),
            Class.forName("dev.nfork.runtime.standby.EpochsTest"),
            "aPacketFromALaterEpochEntersIt"),
        argumentSet(
            "fixed memory: no limit on records",
            Mutant.in("tx.RecordSet", "fetch").withoutCall("check"),
            ScanTest.class,
            "theLimitStillHoldsForOtherStructuresAndLaterHandlers"),
        argumentSet(
            "fixed memory: cursors are not reused",
            Mutant.in("structures.Scans", "start").withoutCall("isExempt"),
            GuaranteesTest.class,
            "onceThePoolsHaveGrownNothingIsAllocated"));
  }

  @ParameterizedTest
  @MethodSource("mutants")
  void isCaught(Mutant mutant, Class<?> test, String method) throws ClassNotFoundException {
    mutant.assertCaughtBy(test, method);
  }
}
