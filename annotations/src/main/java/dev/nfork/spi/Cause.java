package dev.nfork.spi;

import java.util.List;

/**
 * Why transactions conflict, as the profiler reports it.
 *
 * @param name a short constant, such as {@code same-counter}
 * @param explanation a sentence for people
 * @param recipes the best first
 */
public record Cause(String name, String explanation, List<Recipe> recipes) {
  /** Copies the list. */
  public Cause {
    recipes = List.copyOf(recipes);
  }
}
