/**
 * A pair of machines: the active side ships each epoch, and the standby keeps the rows until it is
 * promoted. docs/standby.md is the operator's page, and docs/replication-stream.md gives the
 * format.
 */
@NullMarked
package dev.nfork.internal.standby;

import org.jspecify.annotations.NullMarked;
