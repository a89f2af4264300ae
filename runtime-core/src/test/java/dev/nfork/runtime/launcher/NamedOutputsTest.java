package dev.nfork.runtime.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Context;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.internal.capture.CaptureWriter;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class NamedOutputsTest {
  @NetworkFunction(
      name = "test-fixed-names",
      ports = {"lan", "wan"})
  abstract static class Fixed {
    @OrphanPacketHandler
    void pass(Packet packet, Context context) {
      context.write("flows", "one");
      if (packet.isArp()) {
        context.write("frames", packet.bytes());
      }
      packet.send(1);
    }
  }

  @NetworkFunction(
      name = "test-computed-names",
      ports = {"lan", "wan"})
  abstract static class Computed {
    @OrphanPacketHandler
    void pass(Packet packet, Context context) {
      context.write("port" + packet.inPort(), "two");
      packet.send(1);
    }
  }

  @NetworkFunction(
      name = "test-no-names",
      ports = {"lan", "wan"})
  abstract static class Silent {
    @OrphanPacketHandler
    void pass(Packet packet) {
      packet.send(1);
    }
  }

  @TempDir Path folder;

  @BeforeEach
  void writeCapture() throws IOException {
    try (CaptureWriter writer = CaptureWriter.create(folder.resolve("in.pcap"))) {
      writer.write(0, TestPacket.udp("10.0.0.1", 1, "10.0.0.2", 2).bytes());
    }
  }

  private Cli run(String nf, String output) {
    return Cli.run("run %s --in lan=%s/in.pcap --file %s=%2$s/out", nf, folder, output);
  }

  @Test
  void aMistypedNameIsRefusedBeforeItsFileIsEmptied() throws IOException {
    Path kept = Files.writeString(folder.resolve("out"), "kept");

    Cli run = run("test-fixed-names", "flow");

    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("--file: there is no output 'flow'; did you mean 'flows'?");
    assertThat(kept).hasContent("kept");
    assertThat(run("test-fixed-names", "inventory").err()).contains("choose from: flows, frames");
    assertThat(run("test-no-names", "flows").err()).contains("never calls context.write");
  }

  @Test
  void aNameInTheCodeIsAcceptedThoughNothingIsWrittenToIt() {
    Cli run = run("test-fixed-names", "frames");

    assertThat(run.code()).isZero();
    assertThat(run.err()).isEmpty();
  }

  @Test
  void aComputedNameEarnsAWarningOnlyIfItIsNeverUsed() {
    assertThat(run("test-computed-names", "port0").err()).isEmpty();
    assertThat(folder.resolve("out")).hasContent("two");

    Cli run = run("test-computed-names", "prot0");

    assertThat(run.code()).isZero();
    assertThat(run.err())
        .contains("warning", "wrote nothing to an output 'prot0'; did you mean 'port0'?");
  }

  @Test
  void aLiveRunWarnsBeforeItOpensItsPorts() {
    Cli run =
        Cli.run(
            "run test-computed-names --dev lan=absent0 --dev wan=absent1 --file port0=%s/out",
            folder);

    assertThat(run.err()).contains("warning", "so check that 'port0' is one");
  }

  @Test
  void aChainHasTheNamesOfAllItsStages() throws IOException {
    assertThat(run("test-no-names,test-fixed-names", "flows").code()).isZero();
    assertThat(folder.resolve("out")).hasContent("one");
    assertThat(run("test-computed-names,test-fixed-names", "port0").code()).isZero();
    Files.writeString(folder.resolve("chain.properties"), "chain=test-no-names,test-fixed-names");

    Cli run =
        Cli.run(
            "run --config %s/chain.properties --in lan=%<s/in.pcap --file flow=%<s/out", folder);

    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains("did you mean 'flows'?");
  }
}
