package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.TextForm;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of how a recording is stored. A name that is null is found from the file.
 *
 * @param dt the step of a file that has no times; else NaN
 * @param dayFirst whether 01/02/2024 is the first of February
 */
public record ReadOptions(
    TextForm form,
    boolean transpose,
    double dt,
    @Nullable String timeColumn,
    List<String> seriesColumns,
    List<String> ignored,
    @Nullable String sheet,
    @Nullable String variable,
    @Nullable Boolean dayFirst)
    implements Serializable {}
