package dev.edgewise.jobs.read.table;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopCodecs;
import org.brotli.dec.BrotliInputStream;

/** Parquet's codecs, and Brotli, which Spark does not ship. */
final class BrotliCodecs
    implements CompressionCodecFactory, CompressionCodecFactory.BytesInputDecompressor {
  private final CompressionCodecFactory usual;

  BrotliCodecs(Configuration configuration) {
    usual = HadoopCodecs.newFactory(configuration, 0);
  }

  @Override
  public BytesInputCompressor getCompressor(CompressionCodecName codec) {
    return usual.getCompressor(codec);
  }

  @Override
  public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
    return codec == CompressionCodecName.BROTLI ? this : usual.getDecompressor(codec);
  }

  @Override
  public BytesInput decompress(BytesInput page, int size) throws IOException {
    try (InputStream in = new BrotliInputStream(page.toInputStream())) {
      return BytesInput.from(in.readNBytes(size));
    }
  }

  @Override
  public void decompress(ByteBuffer page, int packed, ByteBuffer out, int size) throws IOException {
    byte[] bytes = new byte[packed];
    page.get(bytes);
    out.put(decompress(BytesInput.from(bytes), size).toInputStream().readAllBytes());
  }

  @Override
  public void release() {
    usual.release();
  }
}
