package dev.nfork.internal.starter;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.lang.module.ModuleDescriptor.Version;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.ParseException;

/**
 * A project's move to a bundle's version, checked and not yet made.
 *
 * @param from the version that the project has
 * @param pom what its POM will be
 */
record Upgrade(Path folder, Bundle bundle, String from, PomText pom) {
  static Upgrade of(Path folder, Bundle bundle) throws IOException {
    Path file = folder.resolve("pom.xml");
    if (!Files.isRegularFile(file)) {
      throw new UsageException(
          "There is no %s: name the directory of an NFork project.".formatted(file));
    }
    if (Files.size(file) == 0) {
      throw new UsageException(file + " is empty: restore the project's POM.");
    }
    try {
      PomText pom = new PomText(Files.readAllBytes(file));
      if (!pom.parent("groupId").equals("dev.nfork")
          || !pom.parent("artifactId").equals("nfork-parent")) {
        throw new UsageException(
            "The parent in %s is not dev.nfork:nfork-parent: name the directory of an NFork project."
                .formatted(file));
      }
      String from = pom.parent("version");
      refuseDowngrade(file, from, bundle.version());
      return new Upgrade(
          folder,
          bundle,
          from,
          pom.withParent("version", bundle.version())
              .withParent("relativePath", CarriedCopy.PARENT));
    } catch (ParseException e) {
      throw new UsageException(
          "%s has %s on line %d: correct it.".formatted(file, e.getMessage(), e.getErrorOffset()),
          e);
    }
  }

  private static void refuseDowngrade(Path file, String from, String to) {
    if (!from.matches("\\d{1,9}(\\.\\d{1,9})*(-[A-Za-z0-9][A-Za-z0-9.]*)?")) {
      throw new UsageException(
          "The parent in %s has no plain version: write the one that the project uses, such as %s."
              .formatted(file, to));
    }
    if (Version.parse(from).compareTo(Version.parse(to)) > 0) {
      throw new UsageException(
          "%s uses NFork %s, and this is the older %s: upgrade it with a newer NFork."
              .formatted(file, from, to));
    }
  }

  /**
   * Tells whether anything changed. The POM changes only once the new artifacts are there, and the
   * old ones go after that. So running it again finishes an upgrade that was interrupted.
   */
  boolean apply() throws IOException {
    CarriedCopy carried = new CarriedCopy(folder, bundle);
    boolean changed = carried.write();
    changed |= Disk.write(folder.resolve("pom.xml"), pom.bytes());
    changed |= carried.prune();
    return changed;
  }
}
