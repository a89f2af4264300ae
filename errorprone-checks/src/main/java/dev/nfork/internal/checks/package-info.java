/** The Error Prone checks for code that a handler can reach: one class per rule. */
@NullMarked
package dev.nfork.internal.checks;

import org.jspecify.annotations.NullMarked;
