package dev.nfork.internal.starter;

import dev.nfork.internal.launcher.ExtraCommand;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Writes a standalone project, and installs what it needs in the local Maven repository. */
@Command(name = "new", description = "Create a Maven project with one NF and its test.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class NewCommand implements ExtraCommand {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "A new or empty directory, which names the NF.")
  private Path folder;

  @Option(
      names = "--repository",
      paramLabel = "DIR",
      description = "Where to install NFork; by default, the local repository that Maven uses.")
  private @Nullable Path repository;

  @Override
  public Integer call() throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    Bundle bundle = new Bundle();
    try {
      Starter starter = Starter.in(folder);
      install(bundle, out);
      starter.write(bundle.version());
      printNextSteps(starter, out);
    } catch (IOException e) {
      throw new UsageException(
          "Cannot create the project (%s): name a directory that you can write to."
              .formatted(describe(e)),
          e);
    } finally {
      out.flush();
    }
    return 0;
  }

  private void install(Bundle bundle, PrintWriter out) {
    LocalRepository target =
        repository != null
            ? new LocalRepository(repository)
            : LocalRepository.find(System.getenv(), Path.of(System.getProperty("user.home")));
    try {
      if (target.install(bundle.files())) {
        out.printf("Installed NFork %s in %s.%n", bundle.version(), target.folder());
      }
    } catch (IOException e) {
      throw new UsageException(
          "Cannot install NFork (%s): pass --repository with a directory that you can write to."
              .formatted(describe(e)),
          e);
    }
  }

  private void printNextSteps(Starter starter, PrintWriter out) {
    String mvn =
        repository == null
            ? "mvn"
            : "mvn " + quote("-Dmaven.repo.local=" + repository.toAbsolutePath());
    // The java on PATH may be an older one.
    String java = quote(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    String run = java + " -jar target/" + starter.name().id() + ".jar";
    out.printf("Created the NF %s in %s. Next:%n%n", starter.name().id(), starter.source());
    out.printf("  cd %s%n", quote(folder.toString()));
    out.printf("  %s package%n", mvn);
    out.printf("  %s bench%n", run);
    out.printf("  %s run --in lan=in.pcap --out wan=out.pcap%n", run);
  }

  /** A word as a shell needs it. */
  private static String quote(String word) {
    return word.matches("[\\w./:=+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  private static String describe(IOException e) {
    return switch (e) {
      case AccessDeniedException denied -> denied.getFile() + ": permission denied";
      case FileAlreadyExistsException exists -> exists.getFile() + " is a file";
      default -> String.valueOf(e.getMessage());
    };
  }
}
