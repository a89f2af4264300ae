/**
 * For experts: transactional records from which to build a structure of your own. Its code runs
 * inside handlers' transactions, under the same checks.
 */
@NullMarked
package dev.nfork.spi;

import org.jspecify.annotations.NullMarked;
