package dev.nfork.internal.processor.validate;

import dev.nfork.internal.processor.model.NfSource;

/** Checks one thing about an NF. Each error names the cause and the fix. */
interface Rule {
  void check(NfSource nf, Problems problems);
}
