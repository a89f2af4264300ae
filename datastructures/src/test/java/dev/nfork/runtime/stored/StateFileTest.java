package dev.nfork.runtime.stored;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.IpAddress;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.internal.worker.Run;
import dev.nfork.runtime.stored.Versions.Second;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
final class StateFileTest {
  private static final TestPacket PACKET =
      TestPacket.udp("10.0.0.1", 7, "192.0.2.9", 9)
          .withMacs("02:00:00:00:00:01", "02:00:00:00:00:02")
          .withPayload("a\33[2J\"");

  @TempDir Path folder;
  private Path state;
  private Path capture;

  @BeforeEach
  void save() {
    state = folder.resolve("state");
    capture =
        Tools.capture(
            folder.resolve("in.pcap"),
            List.of(PACKET, PACKET, TestPacket.udp("fd00::1", 8, "fd00::2", 9)));
    assertThat(run("version-1").code()).isZero();
    capture =
        Tools.capture(
            folder.resolve("in.pcap"),
            Collections.nCopies(3, TestPacket.arpRequest("10.0.0.1", "10.0.0.2")));
  }

  private Cli run(String arguments) {
    return Cli.run("run %s --in lan=%s --state %s", arguments, capture, state);
  }

  /** Changes the file as a later NF or a clever fault would: with the right checksum. */
  private void edit(UnaryOperator<String> change) throws IOException {
    byte[] bytes =
        change
            .apply(Files.readString(state, StandardCharsets.ISO_8859_1))
            .getBytes(StandardCharsets.ISO_8859_1);
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - 4);
    Files.write(
        state,
        ByteBuffer.wrap(bytes)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(bytes.length - 4, (int) crc.getValue())
            .array());
  }

  private void rename(String nf) throws IOException {
    edit(text -> text.replace("version-1", nf));
  }

  private void assertRefused(String arguments, String why) throws IOException {
    byte[] before = Files.readAllBytes(state);

    Cli run = run(arguments);

    assertThat(run.err().lines().filter(line -> !line.contains("warning")))
        .singleElement()
        .asString()
        .contains(why);
    assertThat(run.code()).isEqualTo(2);
    assertThat(state).hasBinaryContent(before);
  }

  @Test
  void isForItsOwnerAndLeavesNothingBeside() throws IOException {
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(state)))
        .isEqualTo("rw-------");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("state", "in.pcap");
  }

  /** Its collection would stop the workers of an NF whose rows are being listed. */
  @Test
  void rowsMakeNoGarbage() {
    int hosts = 20_000;
    long few = garbageOfARun();
    capture =
        Tools.capture(
            folder.resolve("many.pcap"),
            IntStream.range(0, hosts)
                .mapToObj(i -> TestPacket.udp("10.1." + i / 256 + "." + i % 256, 7, "192.0.2.9", 9))
                .toList());
    var _ = garbageOfARun();
    assertThat(Cli.run("show version-1 --state %s packetSet", state).out().lines().count())
        .isGreaterThan(hosts);
    capture = folder.resolve("in.pcap");

    assertThat(garbageOfARun() - few).isLessThan(hosts * 16L);
  }

  private long garbageOfARun() {
    long before = Run.allocatedBytesOfProcess();
    assertThat(run("version-1 --set entries.capacity=30k").code()).isZero();
    return Run.allocatedBytesOfProcess() - before;
  }

  @Test
  void showsEachKindOfFieldAsText() {
    assertThat(Cli.run("show version-1 --state %s --where SRC_IP=10.0.0.0/8", state).out())
        .isEqualTo(
            "packetSet srcMac=02:00:00:00:00:01 srcIp=10.0.0.1 -> packets=2 (expires in 60.0 s)\n");
    assertThat(
            Cli.run("show version-1 --state %s entries --where zone=-7 --where colour=blue", state)
                .out())
        .isEqualTo(
            "entries zone=-7 host=10.0.0.1 -> small=-3 gone=9 ratio=0.5 colour=BLUE peer=192.0.2.9"
                + " marks=[0 77] name=\"a\\x1b[2J\\x22\" (expires in 100.0 s)\n");
    assertThat(Cli.run("show version-1 --state %s note", state).out())
        .isEqualTo("note -> text=kept gone=1\n");
    assertThat(Cli.run("show version-1 --state %s tallies --limit 5", state).out()).hasLineCount(5);
  }

  @Test
  void showsRowsAsJson() throws IOException {
    Cli run =
        Cli.run("show version-1 --state %s entries --where value.peer=192.0.2.9 --json -", state);

    assertThat(run.out()).doesNotContain("\33");
    assertThat(com.fasterxml.jackson.jr.ob.JSON.std.mapFrom(run.out()).get("rows"))
        .isEqualTo(
            List.of(
                Map.of(
                    "table",
                    "entries",
                    "expiresIn",
                    99.998,
                    "key",
                    Map.of("zone", -7, "host", "10.0.0.1"),
                    "value",
                    Map.of(
                        "small",
                        -3,
                        "gone",
                        9,
                        "ratio",
                        0.5,
                        "colour",
                        "BLUE",
                        "peer",
                        "192.0.2.9",
                        "name",
                        "a\33[2J\"",
                        "marks",
                        List.of(0, 77)))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          version-1 entrys                      | did you mean 'entries'
          version-1 entries --where hots=1      | did you mean 'host'
          version-1 entries --where host=a      | --where host
          version-1 entries --where small=300   | does not fit its 8 bits
          version-1 entries --where colour=pink | one of red, green, blue
          version-1 --where host                | FIELD=VALUE
          version-1 --limit=-1                  | a number of rows
          ledger                                | holds the state of version-1
          """)
  void aMistakeInShowIsNamed(String arguments, String why) {
    Cli run = Cli.run("show %s --state %s", arguments, state);

    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err().lines()).singleElement().asString().contains(why);
  }

  @Test
  void fieldsMatchByName() throws IOException {
    rename("version-2");

    try (NfTester nf = NfTester.of(Second.class).state(state).start()) {
      String entry =
          nf.call(
              Second.class,
              it -> {
                Second.Entry found =
                    it.entries().get(new Second.Key(IpAddress.parse("10.0.0.1"), 0, (short) -7));
                return List.of(
                        found.added,
                        found.colour,
                        found.ratio,
                        found.small,
                        found.marks.get(1),
                        found.marks.get(19),
                        found.name.length(),
                        found.peer,
                        it.cells().get(3).small,
                        it.note().get())
                    .toString();
              });
      assertThat(entry)
          .isEqualTo(
              "[0, BLUE, 0.5, -3, 77, 0, 6, 192.0.2.9, 6, Note[added=0, text=kept, more=[]]]");
      assertThat(nf.stateOf(Second.Flow.class, "lan", PACKET))
          .extracting(flow -> flow.packets, flow -> flow.added)
          .containsExactly(2, 0L);
    }
    assertThat(
            run("version-2")
                .err()
                .lines()
                .map(line -> line.replaceAll(".*no longer has (\\S+),.*", "$1")))
        .containsExactlyInAnyOrder("entries.gone", "cells.gone", "unused", "note.gone");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          version-3 |                           | cells.small was saved as byte, and is now int
          version-4 |                           | no longer has the @PacketSet with the fields srcIp, srcMac
          version-2 | --set nameBytes=5         | entries.name holds more than its capacity of 5
          version-1 | --set entries.capacity=1  | its 2 entries of entries do not fit; raise entries.capacity
          version-1 | --set packetSet.capacity=1 | raise packetSet.capacity
          version-1 | --set cells.capacity=3    | raise cells.capacity
          version-1 | --set tallies.capacity=9  | tallies was saved as 8 records of 2 words, and is now 9
          version-5 |                           | learnt is of the type java.util.Map
          """)
  void whatDoesNotMatchOrFitIsRefusedByName(String nf, String options, String why)
      throws IOException {
    rename(nf);

    assertRefused(options == null ? nf : nf + " " + options, why);
  }

  @Test
  void aSmallerTableThatHoldsItWillDo() {
    assertThat(
            run("version-1 --set entries.capacity=2 --set packetSet.capacity=2 --set"
                    + " cells.capacity=4")
                .code())
        .isZero();

    assertThat(Cli.run("show version-1 --state %s entries", state).out()).hasLineCount(2);
  }

  @Test
  void aConstantThatIsInUseCannotGo() throws IOException {
    edit(text -> text.replace("version-1", "version-2").replace("BLUE", "PINK"));

    assertRefused("version-2", "entries.colour holds PINK");
  }

  @Test
  void anotherNfsALaterFormatsAndAnOpenFileAreRefused() throws IOException {
    assertRefused("ledger", "it is that of version-1, and this is ledger");
    Files.setPosixFilePermissions(state, PosixFilePermissions.fromString("rw--w----"));
    assertRefused("version-1", "others can write to it");
    Files.setPosixFilePermissions(state, PosixFilePermissions.fromString("rw-r--r--"));
    edit(text -> text.replace("NFORKST\n\1", "NFORKST\n\2"));
    assertRefused("version-1", "format version 2");
  }

  @Test
  void anyDamageIsRefused() throws IOException {
    byte[] whole = Files.readAllBytes(state);
    Random random = new Random(1);
    for (int i = 0; i < 40; i++) {
      byte[] bytes =
          i % 2 == 0
              ? Arrays.copyOf(whole, i < 30 ? i : random.nextInt(whole.length))
              : whole.clone();
      if (i % 2 == 1) {
        bytes[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
      }
      Files.write(state, bytes);

      assertRefused("version-1", "cannot use the state in " + state);
    }
  }

  /** The checksum is no signature, so no length or index may be taken on trust. */
  @Test
  void noChangeWithTheRightChecksumCrashesTheRun() throws IOException {
    byte[] whole = Files.readAllBytes(state);
    String text = new String(whole, StandardCharsets.ISO_8859_1);
    int rows = 16 + ByteBuffer.wrap(whole).order(ByteOrder.LITTLE_ENDIAN).getInt(12);
    int[] digits =
        IntStream.range(16, text.indexOf("leftovers"))
            .filter(at -> Character.isDigit(text.charAt(at)))
            .toArray();
    Random random = new Random(2);
    Set<Integer> codes = new HashSet<>();
    for (int i = 0; i < 150; i++) {
      Files.write(state, whole);
      int at =
          i < 4
              ? 12 + i
              : i % 2 == 0
                  ? digits[random.nextInt(digits.length)]
                  : random.nextInt(rows, whole.length - 4);
      char wrong = (char) (at < rows && at >= 16 ? '0' + random.nextInt(10) : random.nextInt(256));
      edit(old -> old.substring(0, at) + wrong + old.substring(at + 1));

      for (Cli run :
          List.of(Cli.run("show version-1 --state %s --json -", state), run("version-1"))) {
        assertThat(run.code()).as("byte %d: %s", at, run.err()).isIn(0, 2);
        codes.add(run.code());
      }
    }
    assertThat(codes).containsExactlyInAnyOrder(0, 2);
  }

  @Test
  void aPlaceThatCannotBeWrittenIsRefusedAtTheStart() {
    assertThat(Cli.run("run version-1 --in lan=%s --state %s/no/state", capture, folder).err())
        .contains("there is no folder");
    assertThat(Cli.run("run version-1 --in lan=%s --state /dev/null", capture).err())
        .contains("not a regular file");
  }
}
