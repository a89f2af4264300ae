/** Internal: what a run reports, as data, text and JSON. */
@NullMarked
package dev.nfork.internal.report;

import org.jspecify.annotations.NullMarked;
