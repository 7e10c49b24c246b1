package dev.edgewise.jobs;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.InstanceofCheck;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchCondition;
import com.tngtech.archunit.lang.ConditionEvents;
import com.tngtech.archunit.lang.SimpleConditionEvent;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Method;
import dev.edgewise.model.Family;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.edgewise");

  private static final Pattern CAST =
      Pattern.compile(
          MAIN.stream()
              .filter(type -> type.isAssignableTo(Dynamics.class))
              .map(JavaClass::getSimpleName)
              .collect(Collectors.joining("|", "\\((", ")\\)\\s")));

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.(**)").should().beFreeOfCycles().check(MAIN);
  }

  @Test
  void theMathematicsKnowsNothingOfSparkOrHadoop() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.edgewise.jobs..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..", "dev.edgewise.jobs..")
        .check(MAIN);
  }

  @Test
  void onlyTheModelsTestForAModelsKindOrCastToIt() {
    classes()
        .that()
        .resideOutsideOfPackages("dev.edgewise.dynamics", "dev.edgewise.model")
        .should(
            never(
                "test for a model's class or interface",
                type ->
                    type.getInstanceofChecks().stream()
                        .map(InstanceofCheck::getRawType)
                        .anyMatch(tested -> tested.isAssignableTo(Dynamics.class))))
        .andShould(never("cast a model", type -> CAST.matcher(source(type)).find()))
        .check(MAIN);
  }

  @Test
  void eachStagePicksItsFamilysWorkerOnce() {
    assertThat(callers("match"))
        .containsExactlyInAnyOrder(
            "Family",
            "Preparer",
            "Sampling",
            "ForecastFamily",
            "EvidenceKind",
            "SimulationReader",
            "ReadOptions");
  }

  /** The lists may shrink, and must not grow. */
  @Test
  void aFamilyHasNoFlagsButTheseWhichOnlyTheseRead() {
    assertThat(
            Arrays.stream(Family.class.getDeclaredMethods())
                .filter(method -> method.getReturnType() == boolean.class)
                .map(method -> method.getName()))
        .containsExactlyInAnyOrder("exactTimes", "sticky");
    assertThat(callers("sticky")).containsExactly("Claims");
    assertThat(callers("exactTimes"))
        .isSubsetOf(
            "FileKeys",
            "DatasetFiles",
            "RecordingSurvey",
            "StoredData",
            "NodeTraces",
            "ReportedSetting",
            "EdgeDetails",
            "Claims");
  }

  /**
   * An obstacle is for telling the user why not. The list of those that branch on one must not
   * grow.
   */
  @Test
  void fewAskWhatAFamilyCanDoButToRefuseIt() {
    assertThat(callers("obstacle"))
        .filteredOn(name -> !name.endsWith("Family") && !name.endsWith("Reader"))
        .isSubsetOf(
            "Design",
            "Dimensions",
            "FusedEngine",
            "Models",
            "Experiment",
            "EnsembleMethod",
            "Valleys",
            "EquationSteps",
            "OfFormula",
            "QuickFit",
            "Simulated",
            "Observed",
            "SeriesDefaults",
            "SymptomWords",
            "NodeTraces",
            "PredictedCurves",
            "ReportedSetting");
  }

  @Test
  void noFolderHasManyFiles() {
    assertThat(
            MAIN.stream()
                .filter(
                    type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
                .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting())))
        .allSatisfy((name, files) -> assertThat(files).as(name).isLessThan(30));
  }

  private static List<String> callers(String name) {
    return MAIN.get(Family.class).getMethods().stream()
        .filter(method -> method.getName().equals(name))
        .flatMap(method -> method.getAccessesToSelf().stream())
        .map(access -> access.getOriginOwner().getSimpleName())
        .distinct()
        .toList();
  }

  /** Class files have the casts that generics need too, so the text is read. */
  private static String source(JavaClass type) {
    Path file =
        Path.of(
            type.getName().startsWith("dev.edgewise.jobs") ? "." : "../lib",
            "src/main/java",
            type.getName().replaceFirst("\\$.*", "").replace('.', '/') + ".java");
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void trainingAndAnalysisKnowNoSparkButThroughTheRunner() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.edgewise.jobs.analysis..", "dev.edgewise.jobs.store")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.spark..")
        .check(MAIN);
  }

  @Test
  void theAnalysisKnowsNoMethod() {
    String[] analysis = {"dev.edgewise.jobs.analysis..", "dev.edgewise.assess.."};
    noClasses()
        .that()
        .resideInAnyPackage(analysis)
        .should()
        .dependOnClassesThat()
        .implement(Method.class)
        .check(MAIN);
    classes()
        .that()
        .resideInAnyPackage(analysis)
        .should(never("hold a method's name", ArchitectureTest::namesAMethod))
        .check(MAIN);
  }

  private static boolean namesAMethod(JavaClass type) {
    try (InputStream in = type.getSource().orElseThrow().getUri().toURL().openStream()) {
      return Pattern.compile("\\b(neural|calibrated|ols|mala|bounded_ls)\\b")
          .matcher(new String(in.readAllBytes(), StandardCharsets.ISO_8859_1))
          .find();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static ArchCondition<JavaClass> never(String what, Predicate<JavaClass> offends) {
    return new ArchCondition<>("never " + what) {
      @Override
      public void check(JavaClass type, ConditionEvents events) {
        events.add(
            new SimpleConditionEvent(
                type, !offends.test(type), type.getName() + " must not " + what));
      }
    };
  }
}
