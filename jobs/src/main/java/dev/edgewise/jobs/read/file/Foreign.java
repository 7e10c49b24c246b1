package dev.edgewise.jobs.read.file;

import java.util.List;
import java.util.regex.Pattern;

/** Formats that are known and not read, each with the way to export it. */
final class Foreign {
  private static final String FROM_R = "In R: write.csv(%s, \"data.csv\", row.names = FALSE)";
  private static final String FROM_PANDAS =
      "In Python: pandas.%s.to_csv(\"data.csv\", index=False)";
  private static final String FROM_MNE =
      "In Python: mne.io.read_raw(FILE).to_data_frame().to_csv(\"data.csv\", index=False)";

  private static final String SAVE = "Save it as .xlsx or CSV";

  private record Kind(String start, String title, String remedy) {}

  private static final Kind R_OBJECT =
      new Kind(
          "[XB]\n\0\0\0[\2\3]|A\n[23]\n", "an R object", FROM_R.replace("%s", "readRDS(FILE)"));
  private static final Kind R_WORKSPACE =
      new Kind("RD[XAB][23]\n", "an R workspace", FROM_R.replace("%s", "get(load(FILE)[1])"));
  private static final List<Kind> KINDS =
      List.of(
          R_OBJECT,
          R_WORKSPACE,
          pandas("<stata_dta>|[\\x68-\\x73][\1\2]\1\0", "a Stata file", "read_stata(FILE)"),
          pandas("\\$FL[23]@", "an SPSS file", "read_spss(FILE, convert_categoricals=False)"),
          pandas(
              "\0{12}\u00c2\u00ea\u0081`|HEADER RECORD\\*{7}LIB", "a SAS file", "read_sas(FILE)"),
          pandas("ARROW1\0|FEA1\0", "an Arrow or Feather file", "read_feather(FILE)"),
          pandas(
              "SQLite format 3\0",
              "an SQLite database",
              "read_sql_table(TABLE, \"sqlite:///\" + FILE)"),
          new Kind("0 {7}.{160}(\\d\\d\\D\\d\\d\\D\\d\\d){2}", "an EDF recording", FROM_MNE),
          new Kind("\u00ffBIOSEMI", "a BDF recording, BioSemi's form of EDF", FROM_MNE),
          new Kind("\0\0\0d\0\0\0\u001f", "a FIF recording", FROM_MNE),
          new Kind("\16\3\23\1", "HDF4", "Convert it with h4toh5"),
          new Kind("\u00d0\u00cf\u0011\u00e0", "an old or a password-protected spreadsheet", SAVE),
          new Kind("PK\3\4.{26}mimetypeapplication/vnd.oasis", "an OpenDocument file", SAVE),
          new Kind(
              "\u0080[\2-\5]",
              "a Python pickle, which could run code and is never opened",
              "Save the data with numpy.save or as Parquet"));
  private static final Pattern PACKED =
      Pattern.compile("BZh\\d1AY&SY|\u00fd7zXZ\0|\\(\u00b5/\u00fd");

  private Foreign() {}

  private static Kind pandas(String start, String title, String reader) {
    return new Kind(start, title, FROM_PANDAS.replace("%s", reader));
  }

  /** The head is the file's first bytes, after any gzip, as Latin-1. */
  static void refuse(String head, NamedInput file) {
    String name = file.name();
    boolean packed = PACKED.matcher(head).lookingAt();
    for (Kind kind : KINDS) {
      if (Pattern.compile(kind.start, Pattern.DOTALL).matcher(head).lookingAt()
          || (packed && kind.equals(R_OBJECT) && name.matches("(?is).*\\.rds"))
          || (packed && kind.equals(R_WORKSPACE) && name.matches("(?is).*\\.rda(ta)?"))) {
        throw file.fault("this is %s. Edgewise does not read it. %s", kind.title, kind.remedy);
      }
    }
    if (packed) {
      throw file.fault(
          "this is compressed with bzip2, xz or Zstandard, and only gzip is read. Unpack it");
    }
  }
}
