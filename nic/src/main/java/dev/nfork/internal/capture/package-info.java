/**
 * Internal: pcap and pcapng files, and their replay as ports. The formats are read by hand because
 * they are on the packet path, where the libraries need native code or allocate per frame.
 */
@NullMarked
package dev.nfork.internal.capture;

import org.jspecify.annotations.NullMarked;
