package dev.nfork.internal.port;

/** How far a frame may grow. */
public interface BufferBounds {
  /** For a frame that is only read. */
  BufferBounds FIXED =
      new BufferBounds() {
        @Override
        public long bufferStart(Frame frame) {
          return frame.address;
        }

        @Override
        public long bufferEnd(Frame frame) {
          return frame.address + frame.length;
        }
      };

  /** The lowest address to which a frame may grow. */
  long bufferStart(Frame frame);

  /** The address just past the last to which a frame may grow. */
  long bufferEnd(Frame frame);
}
