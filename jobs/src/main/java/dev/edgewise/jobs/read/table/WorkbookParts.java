package dev.edgewise.jobs.read.table;

import dev.edgewise.jobs.fs.LocalCopy;
import dev.edgewise.jobs.read.file.Limits;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Scanner;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.apache.commons.lang3.StringUtils;

/** What a workbook's archive shows that the library which reads it does not. */
final class WorkbookParts {
  /** A cell that holds a date as ISO 8601 text, which the library refuses. */
  private static final String ISO_DATE = " t=\"d\"";

  private static final int OVERLAP = 32;
  private static final int BLOCK = 1 << 16;

  private final LocalCopy copy;
  private final ZipFile zip;
  private boolean isoDates;
  private boolean awaitsCalculation;

  /** The sizes that an archive declares may be false, so its parts are unpacked and counted. */
  WorkbookParts(LocalCopy copy, String name) throws IOException {
    this.copy = copy;
    zip = copy.held(new ZipFile(copy.file()));
    long total = 0;
    for (ZipEntry part : zip.stream().toList()) {
      try (InputStream in = zip.getInputStream(part)) {
        String text = "";
        for (byte[] bytes = in.readNBytes(BLOCK); bytes.length > 0; bytes = in.readNBytes(BLOCK)) {
          total += bytes.length;
          Limits.requireSize(name, copy.file().length(), total, Limits.FILE_BYTES);
          text = StringUtils.right(text, OVERLAP) + new String(bytes, StandardCharsets.ISO_8859_1);
          isoDates |= text.contains(ISO_DATE);
          awaitsCalculation |=
              text.contains("fullCalcOnLoad=\"1") || text.contains("fullCalcOnLoad=\"t");
        }
      }
    }
  }

  /** Whether its writer left the formulas for a spreadsheet to calculate. */
  boolean awaitsCalculation() {
    return awaitsCalculation;
  }

  /** The file; or a copy in which ISO dates are plain text. */
  File readable() throws IOException {
    if (!isoDates) {
      return copy.file();
    }
    File rewritten = copy.scratch(".xlsx");
    try (OutputStream file = new BufferedOutputStream(Files.newOutputStream(rewritten.toPath()));
        ZipOutputStream out = new ZipOutputStream(file)) {
      out.setLevel(1);
      for (ZipEntry part : zip.stream().toList()) {
        out.putNextEntry(new ZipEntry(part.getName()));
        try (Scanner tags = new Scanner(zip.getInputStream(part), StandardCharsets.ISO_8859_1)) {
          for (tags.useDelimiter("(?=<c )"); tags.hasNext(); ) {
            String tag = tags.next().replaceFirst("^(<c[^>]*)" + ISO_DATE, "$1 t=\"str\"");
            out.write(tag.getBytes(StandardCharsets.ISO_8859_1));
          }
        }
      }
    }
    return rewritten;
  }
}
