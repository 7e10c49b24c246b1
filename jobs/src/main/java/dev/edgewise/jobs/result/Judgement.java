package dev.edgewise.jobs.result;

import java.io.Serializable;
import java.util.List;

/**
 * A verdict, in plain sentences.
 *
 * @param reasons why, with what to try
 * @param assumptions what the run chose from the data
 * @param checks what each check found
 */
public record Judgement(
    Verdict verdict, List<String> reasons, List<String> assumptions, List<Finding> checks)
    implements Serializable {}
