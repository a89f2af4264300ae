package dev.nfork.internal.starter;

import dev.nfork.internal.launcher.ExtraCommand;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Writes a project that carries NFork, and installs NFork in the local Maven repository too. */
@Command(name = "new", description = "Create a Maven project with one NF and its test.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class NewCommand implements ExtraCommand {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "A new or empty directory, which names the NF.")
  private Path folder;

  @Mixin private RepositoryOption repository;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    Bundle bundle = Bundle.ofThisJar();
    try {
      Starter starter = Starter.in(folder);
      repository.install(bundle, out);
      starter.write(bundle);
      printNextSteps(starter, out);
    } catch (IOException e) {
      throw new UsageException(
          "Cannot create the project (%s): name a directory that you can write to."
              .formatted(Disk.describe(e)),
          e);
    } finally {
      out.flush();
    }
    return 0;
  }

  private void printNextSteps(Starter starter, PrintWriter out) {
    String mvn =
        repository
            .given()
            .map(local -> "mvn " + quote("-Dmaven.repo.local=" + local.toAbsolutePath()))
            .orElse("mvn");
    // The java on PATH may be an older one.
    String java = quote(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    String run = java + " -jar target/" + starter.name().id() + ".jar";
    out.printf("Created the NF %s in %s. Next:%n%n", starter.name().id(), starter.source());
    out.printf("  cd %s%n", quote(folder.toString()));
    out.printf("  %s package%n", mvn);
    out.printf("  %s bench%n", run);
    out.printf("  %s run --in lan=in.pcap --out wan=out.pcap%n", run);
    out.printf("%nCommit %s with the rest, and a clone will build too.%n", CarriedCopy.FOLDER);
  }

  /** A word as a shell needs it. */
  private static String quote(String word) {
    return word.matches("[\\w./:=+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
