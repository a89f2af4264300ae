package dev.nfork.internal.gcm;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.nfork.internal.memory.Memory;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * AES-GCM of one key size, as the functions of the provider that OpenSSL 3 would choose: see its
 * manual page provider-cipher(7). The EVP functions wrap these, and for a short packet they take
 * longer to look up their parameters by name than to encrypt it.
 */
record Libcrypto(
    long provider,
    long newContext,
    long freeContext,
    long encryptInit,
    long decryptInit,
    long update,
    long finish,
    long getParameters) {

  /** Every function takes up to six integers or pointers, and ignores any that it does not. */
  private static final MethodHandle CALL =
      Linker.nativeLinker()
          .downcallHandle(
              FunctionDescriptor.of(
                  JAVA_LONG, Collections.nCopies(6, JAVA_LONG).toArray(MemoryLayout[]::new)),
              Linker.Option.critical(false));

  private static final int OSSL_OP_CIPHER = 2;
  private static final int OSSL_ALGORITHM_BYTES = 32;
  private static final int OSSL_DISPATCH_BYTES = 16;

  /** By the key's length in bytes. Empty unless the system has all three. */
  static final Map<Integer, Libcrypto> BY_KEY_LENGTH = load();

  static long call(long function, long a, long b, long c, long d, long e, long f) {
    try {
      return (long) CALL.invokeExact(MemorySegment.ofAddress(function), a, b, c, d, e, f);
    } catch (Throwable thrown) {
      throw new IllegalStateException("cannot call libcrypto", thrown);
    }
  }

  private static Map<Integer, Libcrypto> load() {
    SymbolLookup library;
    try {
      library = SymbolLookup.libraryLookup("libcrypto.so.3", Arena.global());
    } catch (IllegalArgumentException _) {
      return Map.of();
    }
    Map<Integer, Libcrypto> all = new HashMap<>();
    for (int keyBytes : List.of(16, 24, 32)) {
      Libcrypto found = fetch(library, "AES-" + keyBytes * Byte.SIZE + "-GCM");
      if (found == null) {
        return Map.of();
      }
      all.put(keyBytes, found);
    }
    return Map.copyOf(all);
  }

  /** The fetched cipher is never freed, which keeps its provider loaded. */
  private static @Nullable Libcrypto fetch(SymbolLookup library, String name) {
    try (Arena arena = Arena.ofConfined()) {
      long cipher = ask(library, "EVP_CIPHER_fetch", 0, arena.allocateFrom(name).address(), 0);
      if (cipher == 0) {
        return null;
      }
      long provider = ask(library, "EVP_CIPHER_get0_provider", cipher, 0, 0);
      long context = ask(library, "OSSL_PROVIDER_get0_provider_ctx", provider, 0, 0);
      long unused = arena.allocate(Long.BYTES).address();
      long algorithm =
          ask(library, "OSSL_PROVIDER_query_operation", provider, OSSL_OP_CIPHER, unused);
      for (; algorithm != 0 && Memory.getLong(algorithm) != 0; algorithm += OSSL_ALGORITHM_BYTES) {
        if (namesOf(algorithm).contains(":" + name + ":")) {
          return of(context, Memory.getLong(algorithm + 2 * Long.BYTES));
        }
      }
      return null;
    }
  }

  private static long ask(SymbolLookup library, String function, long a, long b, long c) {
    return call(library.findOrThrow(function).address(), a, b, c, 0, 0, 0);
  }

  private static String namesOf(long algorithm) {
    MemorySegment names = MemorySegment.ofAddress(Memory.getLong(algorithm));
    return ":" + names.reinterpret(Integer.MAX_VALUE).getString(0).toUpperCase(Locale.ROOT) + ":";
  }

  /** The numbers are the OSSL_FUNC_CIPHER constants of core_dispatch.h. */
  private static @Nullable Libcrypto of(long provider, long dispatch) {
    long[] functions = new long[11];
    for (long entry = dispatch; Memory.getInt(entry) != 0; entry += OSSL_DISPATCH_BYTES) {
      if (Memory.getInt(entry) < functions.length) {
        functions[Memory.getInt(entry)] = Memory.getLong(entry + Long.BYTES);
      }
    }
    return List.of(1, 7, 2, 3, 4, 5, 10).stream().anyMatch(number -> functions[number] == 0)
        ? null
        : new Libcrypto(
            provider,
            functions[1],
            functions[7],
            functions[2],
            functions[3],
            functions[4],
            functions[5],
            functions[10]);
  }
}
