package dev.edgewise.jobs;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.InstanceofCheck;
import com.tngtech.archunit.core.domain.JavaCall;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.properties.HasName;
import com.tngtech.archunit.core.domain.properties.HasOwner;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchCondition;
import com.tngtech.archunit.lang.ConditionEvents;
import com.tngtech.archunit.lang.SimpleConditionEvent;
import dev.edgewise.calibrated.ModelFamily;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Family;
import dev.edgewise.method.Method;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses MAIN =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.edgewise");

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
  void onlyDynamicsTestsForAModelsFamily() {
    classes()
        .that()
        .resideOutsideOfPackage("dev.edgewise.dynamics")
        .should(
            never(
                "test for a model's class or interface",
                type ->
                    type.getInstanceofChecks().stream()
                        .map(InstanceofCheck::getRawType)
                        .anyMatch(tested -> tested.isAssignableTo(Dynamics.class))))
        .check(MAIN);
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.edgewise.dynamics")
        .and()
        .doNotBelongToAnyOf(ModelFamily.class)
        .should()
        .callMethodWhere(
            JavaCall.Predicates.target(HasName.Predicates.name("match"))
                .and(
                    JavaCall.Predicates.target(
                        HasOwner.Predicates.With.owner(
                            JavaClass.Predicates.equivalentTo(Family.class)))))
        .check(MAIN);
  }

  @Test
  void trainingAndAnalysisKnowNoSparkButThroughTheRunner() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.edgewise.jobs.analysis", "dev.edgewise.jobs.store")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.spark..")
        .check(MAIN);
  }

  @Test
  void theAnalysisKnowsNoMethod() {
    String[] analysis = {
      "dev.edgewise.jobs.analysis", "dev.edgewise.posterior", "dev.edgewise.check"
    };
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
      return Pattern.compile("\\b(neural|calibrated|ols|mala|bounded_ls)\\b(?!/ModelFamily)")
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
