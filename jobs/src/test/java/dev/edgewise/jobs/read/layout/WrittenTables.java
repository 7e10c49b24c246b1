package dev.edgewise.jobs.read.layout;

import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.edgewise.RandomStream;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;

/** One recording, written as each kind of table that people have. */
final class WrittenTables {
  static final int ROWS = 60;
  static final double[][] STATES = states();

  private WrittenTables() {}

  private static double[][] states() {
    RandomStream random = new RandomStream(0, "layouts");
    return Stream.generate(
            () ->
                DoubleStream.generate(() -> Math.rint(1000 * random.gaussian()) / 1000)
                    .limit(3)
                    .toArray())
        .limit(ROWS)
        .toArray(double[][]::new);
  }

  private static String cells(int t) {
    return STATES[t][0] + "," + STATES[t][1] + "," + STATES[t][2];
  }

  static String rows(IntFunction<String> before) {
    return IntStream.range(0, ROWS)
        .mapToObj(t -> before.apply(t) + cells(t) + "\n")
        .collect(Collectors.joining());
  }

  static String dated(String pattern, long minutes) {
    return rows(
        t ->
            LocalDateTime.of(2019, 12, 31, 22, 0)
                .plusMinutes(t * minutes)
                .format(DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH)));
  }

  private static String local(String start, int minutes) {
    return rows(
        t ->
            Instant.parse(start)
                    .plusSeconds(60L * minutes * t)
                    .atZone(ZoneId.of("America/New_York"))
                    .toLocalDateTime()
                + ",");
  }

  static String across(IntFunction<String> cell) {
    return IntStream.range(0, ROWS).mapToObj(cell).collect(Collectors.joining(",", "", "\n"));
  }

  static String inRows(IntFunction<String> before) {
    return IntStream.range(0, 3)
        .mapToObj(i -> before.apply(i) + across(t -> "" + STATES[t][i]))
        .collect(Collectors.joining());
  }

  static String stacked(String form) {
    return IntStream.range(0, 3 * ROWS)
        .mapToObj(
            n ->
                form.formatted(
                        n % ROWS + 1960,
                        "abc".charAt(n / ROWS),
                        101 + n / ROWS,
                        STATES[n % ROWS][n / ROWS])
                    + "\n")
        .collect(Collectors.joining());
  }

  /** Each kind: its name, its text, the settings that it needs, its nodes and its step. */
  static Stream<Arguments> all() {
    return Stream.concat(headersAndFooters(), timesAndShapes());
  }

  private static Stream<Arguments> headersAndFooters() {
    String plain = rows(t -> t + ",");
    String sums =
        IntStream.range(0, 3)
            .mapToObj(i -> "" + Arrays.stream(STATES).mapToDouble(row -> row[i]).sum())
            .collect(Collectors.joining(","));
    return Stream.of(
        arguments(
            "comments",
            "% a \"note, with, commas, too\n".repeat(90)
                + "// more\n"
                + rows(t -> "").replace(',', ' '),
            "Data.dt=1",
            "n0 n1 n2",
            1),
        arguments("names in a comment", "# made today\n# time,a,b,c\n" + plain, "", "a b c", 1),
        arguments("a name with a mark", "# note\n#time,%a,%b,%c\n" + plain, "", "%a %b %c", 1),
        arguments(
            "a long preamble",
            "Time,12:30\n" + "Key,some value\n".repeat(70) + "\nt,a,b,c\n" + plain,
            "",
            "a b c",
            1),
        arguments(
            "a wide preamble",
            "Source,Id,City,Lat,Lon\nX,7,-,1.5,2.5\nYear,Month,a,b,c\n"
                + rows(t -> (2000 + t / 12) + "," + (1 + t % 12) + ","),
            "",
            "a b c",
            1),
        arguments(
            "two header rows",
            "Kind,x,x,y\nWho,a,b,a\nDate,,,\n" + dated("uuuu-MM-dd,", 1440),
            "",
            "x a x b y a",
            86_400),
        arguments("merged cells", ",x,,y\ntime,a,b,a\n" + plain, "", "x a x b y a", 1),
        arguments(
            "merged cells beside the time", "time,x,,y\n,1,2,1\n" + plain, "", "x 1 x 2 y 1", 1),
        arguments(
            "rows of codes",
            "when,a,b,c\nfactors,0,1,1\nTransform:,5,2,5\n" + dated("uuuu-MM-dd,", 1440),
            "",
            "a b c",
            86_400),
        arguments("numbered columns", "time,a,b,c\n(1),(2),(3),(4)\n" + plain, "", "a b c", 1),
        arguments(
            "totals and footnotes",
            "time,a,b,c\n" + plain + "Total,1,2,3\nMean,1,2,3\n\nSource: our own, 2020\n",
            "",
            "a b c",
            1),
        arguments("a bare total", "a,b,c\n" + rows(t -> "") + sums + "\n", "Data.dt=1", "a b c", 1),
        arguments(
            "a column of totals",
            "time,Total,a,b,c\n" + rows(t -> t + "," + Arrays.stream(STATES[t]).sum() + ","),
            "",
            "a b c",
            1),
        arguments(
            "brackets", "time,a,b,c\n" + plain.replaceAll("-([\\d.]+)", "($1)"), "", "a b c", 1),
        arguments(
            "a header of numbers",
            "2001,2002,2101\n" + rows(t -> ""),
            "Data.dt=2",
            "2001 2002 2101",
            2),
        arguments(
            "a header of small numbers",
            "1,3,4\n" + rows(t -> ""),
            "Data.dt=2 Data.header=true",
            "1 3 4",
            2),
        arguments(
            "numbers beside dates",
            "day,1,3,4\n" + dated("uuuu-MM-dd,", 1440),
            "",
            "1 3 4",
            86_400));
  }

  private static Stream<Arguments> timesAndShapes() {
    return Stream.of(
        arguments("R's row names", "a,b,c\n" + dated("uuuu-MM-dd,", 1440), "", "a b c", 86_400),
        arguments(
            "five parts",
            "Year,Month,Day,Hour,Minute,a,b,c\n" + dated("u,M,d,H,m,", 5),
            "",
            "a b c",
            300),
        arguments(
            "short parts",
            "#YY,MM,DD,hh,mm,a,b,c\n" + dated("uu,MM,dd,HH,mm,", 10),
            "",
            "a b c",
            600),
        arguments(
            "a day of the year", "YEAR,DOY,a,b,c\n" + dated("u,D,", 1440), "", "a b c", 86_400),
        arguments(
            "a date and an hour",
            "date,hour,a,b,c\n" + dated("uuuu-MM-dd,H,", 60),
            "",
            "a b c",
            3600),
        arguments(
            "hours and minutes as one",
            "date,time,a,b,c\n" + dated("uuuu-MM-dd,Hmm,", 30),
            "",
            "a b c",
            1800),
        arguments(
            "half hours",
            "Year,DOY,Hour,a,b,c\n" + rows(t -> "2020," + (1 + t / 48) + "," + t % 48 / 2.0 + ","),
            "",
            "a b c",
            1800),
        arguments(
            "a year in merged cells",
            "year,month,a,b,c\n"
                + rows(t -> (t % 12 == 0 ? 48 + t / 12 : "") + "," + (1 + t % 12) + ","),
            "",
            "a b c",
            1),
        arguments(
            "parts with other names",
            "j,m,t,a,b,c\n" + dated("u,M,d,", 1440),
            "Data.time_column=j,m,t",
            "a b c",
            86_400),
        arguments(
            "stamps without signs",
            "TIMESTAMP_START,a,b,c\n" + dated("uuuuMMddHHmm,", 30),
            "",
            "a b c",
            1800),
        arguments("autumn", "time,a,b,c\n" + local("2023-11-05T01:00:00Z", 15), "", "a b c", 900),
        arguments("spring", "time,a,b,c\n" + local("2023-03-11T01:00:00Z", 60), "", "a b c", 3600),
        arguments("long", "year,river,flow\n" + stacked("%1$s,%2$s,%4$s"), "", "a b c", 1),
        arguments(
            "long by country", "country,year,gdp\n" + stacked("%2$s,%1$s,%4$s"), "", "a b c", 1),
        arguments(
            "long by number",
            "station_id,year,flow\n" + stacked("%3$s,%1$s,%4$s"),
            "",
            "101 102 103",
            1),
        arguments(
            "long with more",
            "year,k,no,x\n" + stacked("%s,%s,%s,%s"),
            "Data.node_column=k Data.value_column=x",
            "a b c",
            1),
        arguments(
            "years across",
            "Source,Ours,\n\nName,Code,Topic,Lat,"
                + across(t -> (1960 + t) + " [YR" + (1960 + t) + "]")
                + inRows(i -> "abc".charAt(i) + ",X" + i + ",growth,1.5,")
                + "\nLast updated: today\n",
            "Data.transpose=true",
            "a b c",
            1));
  }
}
