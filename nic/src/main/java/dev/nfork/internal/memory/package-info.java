/**
 * Internal: off-heap memory. Every raw access in NFork goes through {@link
 * dev.nfork.internal.memory.Memory}.
 */
@NullMarked
package dev.nfork.internal.memory;

import org.jspecify.annotations.NullMarked;
