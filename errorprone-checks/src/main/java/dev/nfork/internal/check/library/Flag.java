package dev.nfork.internal.check.library;

/**
 * What the allow-list says of a class or a member, in lower case. A member's types say the rest:
 * see {@link Summary}.
 */
public enum Flag {
  // Of a class.

  /** Immutable, holds nothing of the user's, and is not to be extended. */
  VALUE,
  /** A functional interface. A member that returns one does its work when that is called. */
  FUNCTION,
  /** Takes in its first type parameter and gives its third, and is otherwise like a function. */
  REDUCER,
  /** Is moved on by whatever it is given to, as a stream or an iterator is. */
  CURSOR,
  /** Making one in a packet handler earns a warning. */
  GARBAGE,
  /** Made by the runtime, and not to be kept or implemented. */
  LENT,
  /** Belongs in a state class. */
  HOLDER,
  /** A structure, whose members need a transaction unless they are {@link #FIXED}. */
  TRANSACTIONAL,

  // When a member may be used.

  /** Only from the init handler. */
  INIT,
  /** Only with the constant {@code false} as its last argument. */
  SERIAL,
  FIXED,

  // What it changes, besides writesN, movesN and into=X.

  /** Changes none of its arguments. */
  PURE,
  /** Adds to the containers that are already among the values of its map {@code M}. */
  REFILLS,
  /** Adds the exceptions that its functions throw to one another. */
  SUPPRESSES,
  /** Gives its argument to every core. */
  PUBLISHES,

  // What it returns or constructs. With none of the first five, that is a view of its arguments.

  /** A new object, which holds its arguments' elements but not the arguments. */
  FRESH,
  /** Its receiver. */
  SELF,
  /** A shallow copy of its receiver. */
  COPY,
  /** What its receiver {@link #KEEPS}. */
  KEPT,
  /** A key of a {@code SharedMap}, and not a value. */
  KEY,
  /** A view of its arguments, though its class is {@link #LENT}. */
  VIEW,
  /** A view that cannot be written. */
  FROZEN,
  /** An object that even reading changes, unless a constructor is given the constant false. */
  RESTLESS,
  /** A hash table, in the order of its keys' hashes. */
  HASHED,
  /** The same, but mixed with a number that is drawn at each start of the JVM. */
  SALTED,
  /** A hash table in the order of its keys' identity hashes. */
  IDENTITY,
  /** A state object that must not be changed. */
  MERGED,
  /** A value that every core reads. */
  SHARED,

  // What it keeps.

  /** Keeps a comparator or an exception in its receiver, or takes over those of an argument. */
  KEEPS,
  /** Makes its receiver a view of its arguments. */
  WRAPS,

  // What it calls, besides its functions, equals, compareTo, and the hashCode of a table's keys.

  /** Returns text from the {@code toString} of what it is given. */
  PRINTS,
  /** Calls {@code toString}, but only for output or for an exception's message. */
  QUOTES,
  /** Returns a number from the {@code hashCode} of what it is given. */
  HASHES,
  /** Calls {@code hashCode}, but only to find equal objects. */
  BUCKETS,
  /** Prints or hashes the elements of nested arrays. */
  DEEP,

  // How it depends on a collection's order. With none of these, the order shows.

  /** Does not go through the collection. A view that it returns has the same order. */
  LOOKUP,
  /** The same, though it goes through it: only the effects of its functions can show the order. */
  UNORDERED,
  /** Gives its result an order of its own. */
  SORTS
}
