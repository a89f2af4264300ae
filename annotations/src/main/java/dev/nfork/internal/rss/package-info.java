/**
 * Receive-side scaling (RSS): what an NF's packet sets need a NIC to hash, and what each NIC can.
 * The processor, the {@code rss} command and live ports all work from these.
 */
@NullMarked
package dev.nfork.internal.rss;

import org.jspecify.annotations.NullMarked;
