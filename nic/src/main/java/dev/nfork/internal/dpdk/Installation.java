package dev.nfork.internal.dpdk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.SymbolLookup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The DPDK that the system's loader finds. */
record Installation(int abi, Layout layout, NativeLibrary library) {
  /** The Ethernet library. A look-up in it also reaches the EAL, mbuf and pool libraries. */
  private static final String SONAME = "librte_ethdev.so.";

  /** The sonames to recognise so as to refuse them by name, from DPDK 20.11 on. */
  private static final int FIRST_ABI = 21;

  private static final int LAST_ABI = 40;

  static Installation find() {
    String platform = System.getProperty("os.name") + " on " + System.getProperty("os.arch");
    if (!platform.equals("Linux on amd64")) {
      throw new UsageException(
          "Live ports need Linux on x86-64, and this is " + platform + ". Use captures: --in.");
    }
    return find(Installation::load);
  }

  static Installation find(Function<String, Optional<SymbolLookup>> loader) {
    int unknown = 0;
    for (int abi = LAST_ABI; abi >= FIRST_ABI; abi--) {
      Optional<SymbolLookup> symbols = loader.apply(SONAME + abi);
      Optional<Layout> layout = Layout.ofAbi(abi);
      if (symbols.isPresent() && layout.isPresent()) {
        return new Installation(abi, layout.get(), new NativeLibrary(symbols.get()));
      } else if (symbols.isPresent()) {
        unknown = abi;
      }
    }
    String cause =
        unknown == 0
            ? "DPDK is not installed"
            : "The installed DPDK (" + SONAME + unknown + ") is a version that NFork does not know";
    throw new UsageException(
        cause
            + ". Live ports need DPDK 22.11 to 25.11: run `sudo apt install dpdk dpdk-dev`, or"
            + " set LD_LIBRARY_PATH to the folder of its libraries.");
  }

  /** Drivers are in a folder beside the libraries, from which the EAL loads them. */
  boolean hasDriver(String name) {
    try (Stream<String> maps = Files.lines(Path.of("/proc/self/maps"), ISO_8859_1)) {
      String file = "librte_" + name + ".so." + abi;
      return maps.filter(line -> line.contains(SONAME + abi))
          .map(line -> Path.of(line.substring(line.indexOf('/'))).resolveSibling(""))
          .anyMatch(
              folder ->
                  Files.exists(folder.resolve(file))
                      || Files.exists(folder.resolve("dpdk/pmds-" + abi + ".0").resolve(file)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Optional<SymbolLookup> load(String soname) {
    try {
      return Optional.of(SymbolLookup.libraryLookup(soname, Arena.global()));
    } catch (IllegalArgumentException notFound) {
      return Optional.empty();
    }
  }
}
