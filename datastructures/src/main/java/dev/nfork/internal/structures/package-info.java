/**
 * Internal: the structures of {@link dev.nfork.state}, built from transactional records. A
 * <em>handle</em> is one core's way into a structure; generated code declares the structure and
 * makes the handles.
 */
@NullMarked
package dev.nfork.internal.structures;

import org.jspecify.annotations.NullMarked;
