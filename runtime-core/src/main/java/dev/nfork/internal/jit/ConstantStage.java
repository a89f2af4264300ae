package dev.nfork.internal.jit;

import java.lang.constant.ConstantDescs;
import java.lang.invoke.MethodHandles;

/** The template that {@link Stage#specialised} copies. It is never loaded under its own name. */
final class ConstantStage implements Stage {
  private static final Stage STAGE = classData();

  private static Stage classData() {
    try {
      return MethodHandles.classData(
          MethodHandles.lookup(), ConstantDescs.DEFAULT_NAME, Stage.class);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public int run(int count) {
    return STAGE.run(count);
  }
}
