package dev.nfork.internal.launcher;

import dev.nfork.Field;
import dev.nfork.internal.console.OutputFiles;
import dev.nfork.internal.console.Reports;
import dev.nfork.internal.options.NfOptions;
import dev.nfork.internal.options.PortNames;
import dev.nfork.internal.port.Toeplitz;
import dev.nfork.internal.program.Catalog;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.report.Json;
import dev.nfork.internal.rss.Nic;
import dev.nfork.internal.rss.RssVerdict;
import dev.nfork.internal.settings.Spelling;
import dev.nfork.internal.text.UsageException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "rss",
    description = "Show how a NIC would spread an NF's packet sets over the cores.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class RssCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(arity = "0..1", paramLabel = "NF", description = NfOptions.NAME_HELP)
  @Nullable String name;

  @Option(
      names = "--nic",
      paramLabel = "MODEL",
      description = "e810, x710, 82599, connectx-5, virtio or ena; all of them by default.")
  List<String> models = new ArrayList<>();

  @Option(
      names = "--cores",
      paramLabel = "N",
      description = "Also show how evenly so many queues are served.")
  @Nullable Integer cores;

  @Option(
      names = "--json",
      paramLabel = "FILE",
      description = "Write the plan as JSON; - for standard output.")
  @Nullable Path json;

  @Override
  public void run() {
    Declaration nf = Catalog.find(name).declaration();
    List<String> ports = PortNames.of(nf, List.of()).names();
    List<RssVerdict> verdicts =
        (models.isEmpty() ? Nic.ids() : models)
            .stream()
                .map(
                    model ->
                        Nic.named(model)
                            .orElseThrow(
                                () ->
                                    new UsageException(Spelling.unknown("NIC", model, Nic.ids()))))
                .map(nic -> RssVerdict.of(nic, nf.packetSets(), ports))
                .toList();
    OutputFiles.check(List.of(), json == null ? List.of() : List.of(json));
    String text =
        verdicts.stream()
            .map(verdict -> text(nf, ports, verdict) + stagesText(nf, verdict))
            .collect(Collectors.joining("\n"));
    new Reports(spec.commandLine(), json)
        .write(
            text,
            Json.object(
                "version",
                1,
                "nf",
                nf.name(),
                "nics",
                verdicts.stream().map(verdict -> json(nf, ports, verdict)).toList()));
  }

  private String text(Declaration nf, List<String> ports, RssVerdict verdict) {
    Nic nic = verdict.nic();
    StringBuilder text = new StringBuilder(nf.name() + " on " + nic.title + ": ");
    if (!verdict.nicSteers()) {
      return text.append(verdict.whyNot()).append(".\n").toString();
    }
    text.append(
        nf.packetSets().isEmpty() && nf.stages().isEmpty()
            ? "there are no packet sets, so the NIC only spreads flows over the cores.\n"
            : !nf.stages().isEmpty()
                ? "the NIC hashes what suits most stages.\n"
                : "the NIC keeps each packet set on one core.\n");
    for (int port = 0; port < ports.size(); port++) {
      text.append(
          "  %-7s hashes %s%n"
              .formatted(
                  ports.get(port),
                  verdict.need().fieldsOn(port).stream()
                      .map(Field::name)
                      .collect(Collectors.joining(", "))));
    }
    text.append("  set by  ")
        .append(
            nic.meansFor(verdict.need().fields()) == Nic.Means.FLOW_RULE
                ? "rte_flow rules\n"
                : "rss_hf\n");
    text.append(
        "  key     %s (Toeplitz, symmetric, %d bytes)%n".formatted(keyOf(nic), nic.keyBytes));
    text.append(
        "  table   %d entries; entry i leads to queue i %% %d %% cores%n"
            .formatted(nic.tableEntries, Toeplitz.TABLE_ENTRIES));
    if (cores != null) {
      int queues = NfOptions.inRange("--cores", cores, 1, Toeplitz.TABLE_ENTRIES);
      double busiest =
          (double) Math.ceilDiv(Toeplitz.TABLE_ENTRIES, queues) * queues / Toeplitz.TABLE_ENTRIES;
      text.append(
          String.format(
              Locale.ROOT,
              "  spread  the busiest of %d queues gets %.2f times the mean%n",
              queues,
              busiest));
    }
    if (nic == Nic.E810) {
      text.append("  Its driver needs the DDP package, ice.pkg; `doctor` looks for it.\n");
    }
    if (nic.sharesFieldsAcrossCard()
        && IntStream.range(0, ports.size()).mapToObj(verdict.need()::fieldsOn).distinct().count()
            > 1) {
      text.append(
          "  Ports that hash different fields must be on different cards, or software steers.\n");
    }
    return text.toString();
  }

  private static Map<String, Object> json(Declaration nf, List<String> ports, RssVerdict verdict) {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (int port = 0; verdict.nicSteers() && port < ports.size(); port++) {
      fields.put(ports.get(port), verdict.need().fieldsOn(port));
    }
    Map<String, Object> json =
        Json.object(
            "nic",
            verdict.nic().id,
            "steering",
            verdict.nicSteers() ? "hardware" : "software",
            "fields",
            fields,
            "key",
            verdict.nicSteers() ? keyOf(verdict.nic()) : "",
            "unsupported",
            verdict.unsupported());
    if (!nf.stages().isEmpty()) {
      Map<String, String> reasons = HandOvers.of(nf, verdict);
      json.put(
          "handOver",
          reasons.keySet().stream().filter(stage -> !"".equals(reasons.get(stage))).toList());
    }
    return json;
  }

  private static String stagesText(Declaration nf, RssVerdict verdict) {
    StringBuilder text = new StringBuilder();
    HandOvers.of(nf, verdict)
        .forEach(
            (stage, why) ->
                text.append(
                    "  stage   %s needs %s%n"
                        .formatted(stage, why.isEmpty() ? "no hand-over" : "hand-over " + why)));
    return text.toString();
  }

  private static String keyOf(Nic nic) {
    return HexFormat.of().formatHex(Toeplitz.symmetricKey(nic.keyBytes));
  }
}
