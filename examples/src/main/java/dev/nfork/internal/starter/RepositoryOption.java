package dev.nfork.internal.starter;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Installs NFork in a local Maven repository, for IDEs and for projects that carry no copy. */
final class RepositoryOption {
  @Option(
      names = "--repository",
      paramLabel = "DIR",
      description = "Where to install NFork; by default, the local repository that Maven uses.")
  private @Nullable Path repository;

  Optional<Path> given() {
    return Optional.ofNullable(repository);
  }

  void install(Bundle bundle, PrintWriter out) {
    Path folder =
        repository != null
            ? repository
            : LocalRepository.find(System.getenv(), Path.of(System.getProperty("user.home")))
                .folder();
    try {
      if (Disk.write(folder, bundle.files())) {
        out.printf("Installed NFork %s in %s.%n", bundle.version(), folder);
      }
    } catch (IOException e) {
      throw new UsageException(
          "Cannot install NFork (%s): pass --repository with a directory that you can write to."
              .formatted(Disk.describe(e)),
          e);
    }
  }
}
