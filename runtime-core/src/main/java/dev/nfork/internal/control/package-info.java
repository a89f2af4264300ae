/**
 * The control socket: both ends of its protocol, the commands that an NF answers, and the take-over
 * of one process by another.
 */
@NullMarked
package dev.nfork.internal.control;

import org.jspecify.annotations.NullMarked;
