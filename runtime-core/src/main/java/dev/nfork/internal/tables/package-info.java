/**
 * Any NF's state as described rows: the one form in which packet sets and structures are shown,
 * searched, saved and restored.
 */
@NullMarked
package dev.nfork.internal.tables;

import org.jspecify.annotations.NullMarked;
