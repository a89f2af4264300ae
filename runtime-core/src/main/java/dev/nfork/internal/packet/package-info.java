/** The packet that handlers see: parsing, header views, checksums, and undoing writes. */
@NullMarked
package dev.nfork.internal.packet;

import org.jspecify.annotations.NullMarked;
