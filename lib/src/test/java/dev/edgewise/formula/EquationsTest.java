package dev.edgewise.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import dev.edgewise.InputException;
import dev.edgewise.data.Network;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Force;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.numerics.torch.Torch;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EquationsTest {
  private static final String NETWORK = " + sum(A_ij * x_j)";

  private static Expression formula(String text) {
    return Equations.parse("x' = " + text + NETWORK, List.of()).changes().get(0).first();
  }

  private static double at(Expression part, double x) {
    return part.arguments.isEmpty()
        ? (part.kind == Expression.Kind.STATE ? x : part.value)
        : part.kind.of(at(part.first(), x), at(part.last(), x));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-x^2 | -9",
        "2^x^2 / 256 | 2",
        "x - 1 - 1 | 1",
        "12 / x / 2 | 2",
        "x**-1 * 3e0 | 1",
        "max(x, 4) − min(x_i, 4) | 1"
      })
  void operatorsBindAsInMathematics(String text, double value) {
    assertThat(at(formula(text), 3)).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sin(x) * cos(2*x)",
        "tan(x) / exp(x)",
        "log(x) - sqrt(x)",
        "abs(-x)^x",
        "tanh(x) * sigmoid(3*x)",
        "min(x, x^2) + max(1, 3*x)"
      })
  void slopesAreThoseOfDifferences(String text) {
    Expression formula = formula(text);
    assertThat(at(formula.slope(formula("x")), 0.7))
        .isCloseTo((at(formula, 0.700001) - at(formula, 0.699999)) / 2e-6, Assertions.within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "x' = sigmod(x) | line 1, column 6 | Did you mean sigmoid?",
        "x' = 2 x | column 8 | an operator",
        "x' = (x | column 8 | \")\" is missing",
        "x' = x_j | column 6 | inside sum",
        "x' = sum(A_ij * y_j) | column 17 | Did you mean x_j?",
        "x' = sum(A_ij * x_j) / tau; tua in [1, 2] | column 29 | Did you mean tau?",
        "x' = sum(A_ij * x_j); A_ij in [1, 2] | column 23 | [0, b] or [-b, b]",
        "x' = sum(A_ij * x_j + B_ij) | column 23 | one network",
        "x'' = x | column 1 | two equations",
        "x' = -x | column 1 | no network"
      })
  void badTextGetsItsPlace(String text, String place, String cause) {
    assertThatThrownBy(() -> Equations.parse(text, List.of()))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(place, cause);
  }

  @Test
  void lengthAndNestingHaveLimits() {
    assertThatThrownBy(() -> formula("(".repeat(99) + "x" + ")".repeat(99)))
        .hasMessageContaining("nested up to 30");
    assertThatThrownBy(() -> formula("x+".repeat(300) + "x")).hasMessageContaining("up to 400");
    assertThatThrownBy(() -> formula(" ".repeat(5000))).hasMessageContaining("4000 characters");
  }

  @Test
  void damagedTextIsReadOrRefused() {
    Random random = new Random(1);
    String whole =
        "v' = v - v^3/3 - w + d_i + sum(A_ij * sin(v_j - v))\n"
            + "w' = eps * max(v, 0.7)\n"
            + "eps in [0.01, 1]; hidden w";
    int read = 0;
    for (int trial = 0; trial < 20_000; trial++) {
      StringBuilder text = new StringBuilder(whole);
      for (int edit = random.nextInt(3); edit >= 0; edit--) {
        int at = random.nextInt(text.length());
        text.replace(
            at,
            at + random.nextInt(3),
            String.valueOf(whole.charAt(random.nextInt(whole.length()))).repeat(random.nextInt(2)));
      }
      Throwable fault =
          Assertions.catchThrowable(() -> Formula.of(Equations.parse(text.toString(), List.of())));
      assertThat(fault == null || fault instanceof InputException).as(text + ": " + fault).isTrue();
      read += fault == null ? 1 : 0;
    }
    assertThat(read).isBetween(1000, 19_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "x' = w_i + sum(A_ij * sin(x_j - x - 0.3)) | true",
        "x' = x * (r_i - s_i * x + sum(A_ij * x_j)) / 2 | true",
        "x' = sum(A_ij * sigmoid(x_j) * (1 - x)) - d_i * x | true",
        "x' = sum(A_ij * x_j) - x | false",
        "x' = tanh(sum(A_ij * x_j)) + sum(x_j) * 0.1 + d_i | false"
      })
  void termsTensorsAndArraysGiveOneForce(String text, boolean terms) {
    Equations equations = Equations.parse(text, List.of());
    int count = equations.unknowns().size();
    double[] rates = IntStream.range(0, 3 * count).mapToDouble(n -> 0.1 * n - 0.2).toArray();
    Formula general =
        new Formula(equations, 1, null)
            .with(DoubleStream.concat(DoubleStream.of(1), Arrays.stream(rates)).toArray());
    Network network = Network.of(3, 3, (i, j) -> i == j ? 0 : 0.3 * i - 0.2 * j);
    double[] state = {0.2, 0.9, -0.4};
    double[] expected = new double[3];
    Force.of(general, network).evaluate(state, rates, expected);
    Dynamics model = Formula.of(equations);
    assertThat(model instanceof Terms).isEqualTo(terms);
    if (terms) {
      double[] found = new double[3];
      Force.of(model, network).evaluate(state, rates, found);
      assertThat(found).containsExactly(expected, Assertions.within(1e-12));
    }
    try (NDManager manager = Torch.open("cpu")) {
      NDArray states = manager.create(state).reshape(1, 3);
      assertThat(
              general
                  .force(states, manager.create(network.dense()).reshape(3, 3), states)
                  .toDoubleArray())
          .containsExactly(expected, Assertions.within(1e-12));
    }
  }
}
