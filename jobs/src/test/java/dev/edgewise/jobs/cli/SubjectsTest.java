package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Studies of many subjects, and of conditions. */
class SubjectsTest {
  private static final String LINEAR = "--model linear --directed --method calibrated ";

  @TempDir Path folder;

  /** A acts on b by each person's own weight, and b on c by 0.4. Odd people are in the group y. */
  private static String study(int people, int rows, IntToDoubleFunction weight) {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("person,group,time,a,b,c\n");
    for (int person = 0; person < people; person++) {
      double[] x = new double[3];
      double level = 2 * random.nextGaussian();
      for (int t = -20; t < rows; t++) {
        x =
            new double[] {
              0.3 * x[0] + random.nextGaussian(),
              0.3 * x[1] + weight.applyAsDouble(person) * x[0] + random.nextGaussian(),
              0.3 * x[2] + 0.4 * x[1] + random.nextGaussian()
            };
        if (t >= 0) {
          text.append(
              String.format(
                  Locale.ROOT,
                  "p%d,%s,%d,%f,%f,%f\n",
                  person,
                  person % 2 == 0 ? "x" : "y",
                  t,
                  x[0] + level,
                  x[1],
                  x[2] - level));
        }
      }
    }
    return text.toString();
  }

  @ParameterizedTest
  @ValueSource(strings = {LINEAR, "--model auto "})
  void onlyTheEdgeThatDiffersBetweenGroupsIsClaimed(String model) throws IOException {
    Path run =
        Runs.fitted(
            folder.resolve("run"),
            study(20, 100, person -> person % 2 == 0 ? 0.6 : 0.25),
            model + "--subject person --compare group");
    assertThat(Tables.found(run)).containsExactlyInAnyOrder("a,b", "b,c");
    var differences = Runs.rows(run.resolve("differences.csv"), "condition", "source", "target");
    assertThat(
            differences.keySet().stream()
                .filter(key -> differences.get(key).get("found").equals("true")))
        .containsExactly("y,a,b");
    assertThat(Runs.number(differences.get("y,a,b"), "difference")).isCloseTo(-0.32, within(0.1));
    assertThat(Edgewise.table(run, "subjects").where("source = 'a' and target = 'b'").count())
        .isEqualTo(20);
    assertThat(
            Runs.number(
                Runs.forecast(run, "--steps 1 --push a=1 --subject p0").get("1,b"), "effect"))
        .isCloseTo(0.6, within(0.13));
    assertThat(
            Runs.number(
                Runs.forecast(run, "--steps 1 --push a=1 --condition y").get("1,b"), "effect"))
        .isCloseTo(0.25, within(0.13));
  }

  @Test
  void opposedSubjectsAreNotPooledInSilence() throws IOException {
    String table = study(20, 100, person -> person % 2 == 0 ? 0.5 : -0.5);
    Path pooled =
        Runs.fitted(
            folder.resolve("pooled"), table, LINEAR + "--series-column person --ignore group");
    assertThat(Runs.verdict(pooled)).isEqualTo("ranking_only");
    assertThat(Runs.said(pooled)).contains("a to b", "--subject");
    Path run =
        Runs.fitted(folder.resolve("run"), table, LINEAR + "--subject person --ignore group");
    assertThat(Tables.found(run)).contains("a,b");
    assertThat(Runs.number(Runs.edges(run).get("a,b"), "spread")).isCloseTo(0.5, within(0.12));
    assertThat(
            Runs.number(
                Runs.rows(run.resolve("subjects.csv"), "subject", "source", "target").get("p1,a,b"),
                "estimate"))
        .isCloseTo(-0.5, within(0.25));
  }

  @Test
  void conditionsNeedNoSubjects() throws IOException {
    Path run =
        Runs.fitted(
            folder.resolve("run"),
            study(2, 800, person -> 0.6 - 0.4 * person),
            LINEAR + "--compare group --ignore person");
    assertThat(Runs.rows(run.resolve("differences.csv"), "source", "target").get("a,b"))
        .containsEntry("found", "true");
    assertThat(run.resolve("subjects.csv")).doesNotExist();
  }

  @Test
  void anEdgeThatChangesIsNamed() throws IOException {
    int[] row = {0};
    Path run =
        Runs.fitted(
            folder.resolve("run"),
            study(1, 2000, person -> row[0]++ < 1020 ? 0.6 : 0),
            LINEAR + "--ignore person,group --breaks none");
    assertThat(Runs.verdict(run)).isEqualTo("ranking_only");
    assertThat(Runs.said(run)).contains("a to b").doesNotContain("b to c");
  }

  @Test
  void eachKeyIsAStudyOfItsOwn() throws IOException {
    Path run =
        Runs.fitted(
            folder.resolve("run"),
            study(16, 80, person -> person % 2 == 0 ? 0.5 : -0.5),
            LINEAR + "--subject person --by group");
    var subjects = Runs.rows(run.resolve("subjects.csv"), "group", "subject", "source", "target");
    assertThat(Runs.number(subjects.get("x,p0,a,b"), "estimate")).isCloseTo(0.5, within(0.15));
    assertThat(Runs.number(subjects.get("y,p1,a,b"), "estimate")).isCloseTo(-0.5, within(0.15));
    assertThat(Runs.number(Runs.forecast(run, "--steps 1 --push a=1 --key y").get("1,b"), "effect"))
        .isCloseTo(-0.5, within(0.15));
  }

  @Test
  void spinsHaveSubjectsToo() throws IOException {
    Random random = new Random(2);
    StringBuilder text = new StringBuilder("person,time,a,b,c\n");
    for (int n = 0, a = 0; n < 12 * 200; n++) {
      int b = random.nextDouble() < (a == n / 200 % 2 ? 0.8 : 0.2) ? 1 : 0;
      a = random.nextInt(2);
      text.append(String.format("p%d,%d,%d,%d,%d\n", n / 200, n % 200, a, b, random.nextInt(2)));
    }
    Path run =
        Runs.fitted(
            folder.resolve("run"), text.toString(), "--model ising --directed --subject person");
    assertThat(Runs.number(Runs.edges(run).get("a,b"), "spread"))
        .isCloseTo(Math.log(4) / 2, within(0.25));
    assertThat(Runs.number(Runs.edges(run).get("c,b"), "prob_edge")).isLessThan(0.5);
  }

  @ParameterizedTest
  @CsvSource({
    "--subject nobody,nobody",
    "--subject person --compare person,different columns",
    "--subject person --method ols,calibrated"
  })
  void whatCannotBeDoneIsRefused(String flags, String words) throws IOException {
    Runs.tried(
            folder.resolve("run"),
            study(4, 20, person -> 0),
            "--model linear --ignore group " + flags)
        .isRefused(words);
  }
}
