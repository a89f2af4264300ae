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

/** Gives a project this jar's NFork, and installs that in the local Maven repository too. */
@Command(name = "upgrade", description = "Move a project to this version of NFork.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class UpgradeCommand implements ExtraCommand {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "DIR",
      arity = "0..1",
      defaultValue = ".",
      description = "The project's directory; by default, the current one.")
  private Path folder;

  @Mixin private RepositoryOption repository;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    Bundle bundle = Bundle.ofThisJar();
    try {
      Upgrade upgrade = Upgrade.of(folder, bundle);
      repository.install(bundle, out);
      if (!upgrade.apply()) {
        out.printf("The project already has this build of NFork %s.%n", bundle.version());
        return 0;
      }
      out.printf(
          "Upgraded the project from NFork %s to %s. Run mvn clean package, and commit pom.xml and"
              + " %s.%n",
          upgrade.from(),
          upgrade.from().equals(bundle.version()) ? "this build of it" : bundle.version(),
          CarriedCopy.FOLDER);
      return 0;
    } catch (IOException e) {
      throw new UsageException(
          "Cannot upgrade the project (%s): correct that, and upgrade again."
              .formatted(Disk.describe(e)),
          e);
    } finally {
      out.flush();
    }
  }
}
