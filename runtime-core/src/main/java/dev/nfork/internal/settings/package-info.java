/** Internal: what can be set at launch, and the values of one run. */
@NullMarked
package dev.nfork.internal.settings;

import org.jspecify.annotations.NullMarked;
