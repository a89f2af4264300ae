/** An IPsec tunnel with static keys. */
@NullMarked
package dev.nfork.examples.ipsec;

import org.jspecify.annotations.NullMarked;
