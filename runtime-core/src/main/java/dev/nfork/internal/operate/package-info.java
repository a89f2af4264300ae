/** Seeing what a running NF does: the status line, metrics, the packet trace and the watchdog. */
@NullMarked
package dev.nfork.internal.operate;

import org.jspecify.annotations.NullMarked;
