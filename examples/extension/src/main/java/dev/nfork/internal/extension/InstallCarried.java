package dev.nfork.internal.extension;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.inject.Named;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;

/**
 * Copies the NFork that a project carries to Maven's local repository. Naming the folder as a
 * repository is not enough: a mirror of {@code *} hides it, and Maven prefers any jar of the same
 * version that it already has. Nor can a plugin do this, as dependencies are resolved before the
 * first one runs.
 */
@Named("nfork-carried")
public final class InstallCarried extends AbstractMavenLifecycleParticipant {
  @Override
  public void afterProjectsRead(MavenSession session) throws MavenExecutionException {
    Path local = session.getRequest().getLocalRepositoryPath().toPath().resolve("dev/nfork");
    for (MavenProject project : session.getAllProjects()) {
      Path carried = project.getBasedir().toPath().resolve(".nfork/repository/dev/nfork");
      if (Files.isDirectory(carried)) {
        try {
          for (Path file : filesIn(carried)) {
            install(file, local.resolve(carried.relativize(file)));
          }
        } catch (IOException e) {
          throw new MavenExecutionException("Cannot copy " + carried + " to " + local, e);
        }
      }
    }
  }

  private static List<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      return paths.filter(Files::isRegularFile).collect(Collectors.toList());
    }
  }

  private static void install(Path file, Path target) throws IOException {
    // It says where the files came from, and Maven distrusts them when that place is out of use.
    Files.deleteIfExists(target.resolveSibling("_remote.repositories"));
    byte[] content = Files.readAllBytes(file);
    if (Files.exists(target) && Arrays.equals(Files.readAllBytes(target), content)) {
      return;
    }
    Files.createDirectories(target.getParent());
    // Renamed into place, because another build may be reading the old one.
    Path partial = target.resolveSibling(UUID.randomUUID() + ".part");
    try {
      Files.move(Files.write(partial, content), target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }
}
