/**
 * Internal: how settings are written. The processor checks defaults with the parsers that the
 * launcher uses.
 */
@NullMarked
package dev.nfork.internal.text;

import org.jspecify.annotations.NullMarked;
