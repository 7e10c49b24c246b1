package dev.edgewise.jobs.analysis.export;

import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.gibbs.Sampling;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.analysis.verdict.Claims;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.CsvWriter;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.prepare.breaks.NamedBreak;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** The files that people open, for a run of one point. */
public final class Exports {
  private static final List<String> COLUMNS =
      List.of(
          "estimate",
          "mean",
          "sd",
          "lower",
          "upper",
          "prob_edge",
          "score",
          "found",
          "lag",
          "confidence",
          "link_confidence",
          "spread");

  private Exports() {}

  public static void write(
      RunDirectory out, Fit fit, Claims claims, List<LineVerdicts.Row> verdicts)
      throws IOException {
    Storage storage = out.storage();

    storage.publishText(
        out.path("network.graphml"),
        text -> {
          try {
            graphml(XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text), fit, claims);
          } catch (XMLStreamException e) {
            throw new IOException(e);
          }
        });

    if (!verdicts.isEmpty()) {
      storage.publishText(
          out.path("outages.csv"),
          text -> {
            CsvWriter csv = new CsvWriter(text);
            csv.row(
                "source",
                "target",
                "prob_failed",
                "p_value",
                "relative_change",
                "status",
                "confusable_with",
                "in_credible_set");
            for (LineVerdicts.Row line : verdicts) {
              csv.row(
                  line.source(),
                  line.target(),
                  line.probFailed(),
                  line.pValue(),
                  line.relativeChange(),
                  line.status(),
                  line.confusableWith(),
                  line.inCredibleSet());
            }
          });
    }
  }

  /** Samples are single precision, so more digits than a float's would be noise. */
  private static List<Object> values(Fit fit, Claims claims, EdgeSummary edge) {
    boolean exact = fit.group().kind() == SampleKind.POINT_ESTIMATE;
    DoubleFunction<Number> central = value -> exact ? (Number) value : (Number) (float) value;
    return List.of(
        central.apply(edge.estimate()),
        central.apply(edge.mean()),
        (float) edge.deviation(),
        (float) edge.lower(),
        (float) edge.upper(),
        (float) edge.present(),
        (float) claims.score(edge),
        claims.found(edge),
        Objects.<Number>requireNonNullElse(fit.lag(edge), Double.NaN),
        (float) claims.confidence(edge),
        (float) claims.linkConfidence(edge),
        (float) claims.study().spread(edge.target(), edge.source()));
  }

  /**
   * The edges whose estimate is not zero. Their estimate is called weight, as Gephi and networkx
   * expect.
   */
  private static void graphml(XMLStreamWriter xml, Fit fit, Claims claims)
      throws XMLStreamException {
    xml.writeStartDocument("UTF-8", "1.0");
    xml.writeStartElement("graphml");
    xml.writeDefaultNamespace("http://graphml.graphdrawing.org/xmlns");
    List<String> keys =
        COLUMNS.stream().map(column -> column.equals("estimate") ? "weight" : column).toList();
    for (String key : keys) {
      xml.writeEmptyElement("key");
      attributes(
          xml,
          "id",
          key,
          "for",
          "edge",
          "attr.name",
          key,
          "attr.type",
          key.equals("found") ? "boolean" : key.equals("lag") ? "int" : "double");
    }
    xml.writeStartElement("graph");
    attributes(xml, "edgedefault", fit.problem().directed() ? "directed" : "undirected");
    Set<String> targets =
        fit.problem().data().targets().stream()
            .map(Node::name)
            .collect(Collectors.toCollection(LinkedHashSet::new));
    UnaryOperator<String> source =
        name -> fit.group().bipartite() && targets.contains(name) ? name + " (origin)" : name;
    for (String name :
        Stream.concat(
                targets.stream(),
                fit.problem().data().sources().stream().map(Node::name).map(source))
            .distinct()
            .toList()) {
      xml.writeCharacters("\n");
      xml.writeEmptyElement("node");
      attributes(xml, "id", name);
    }
    for (EdgeSummary edge : fit.edges()) {
      if (edge.estimate() != 0) {
        xml.writeCharacters("\n");
        xml.writeStartElement("edge");
        attributes(
            xml, "source", source.apply(fit.sourceName(edge)), "target", fit.targetName(edge));
        List<Object> values = values(fit, claims, edge);
        for (int n = 0; n < keys.size(); n++) {
          if (!(values.get(n) instanceof Number number && Double.isNaN(number.doubleValue()))) {
            xml.writeStartElement("data");
            xml.writeAttribute("key", keys.get(n));
            xml.writeCharacters(values.get(n).toString());
            xml.writeEndElement();
          }
        }
        xml.writeEndElement();
      }
    }
    xml.writeEndDocument();
    xml.flush();
  }

  private static void attributes(XMLStreamWriter xml, String... pairs) throws XMLStreamException {
    for (int n = 0; n < pairs.length; n += 2) {
      // XML 1.0 has no way to write control characters.
      xml.writeAttribute(
          pairs[n],
          pairs[n + 1].chars().anyMatch(Character::isISOControl)
              ? pairs[n + 1].replaceAll("\\p{Cc}", "\uFFFD")
              : pairs[n + 1]);
    }
  }

  public static void breaks(Sheets sheets, Dataset data) throws IOException {
    List<NamedBreak> breaks =
        NamedBreak.of(data.series()).stream().filter(NamedBreak::listed).toList();
    if (!breaks.isEmpty()) {
      sheets.add(
          RunDirectory.BREAKS,
          List.of("series", "time", "lower", "upper", "end", "node", "kind"),
          breaks.stream()
              .map(
                  each ->
                      Stream.of(
                          each.series().label(),
                          each.cell(each.found().time()),
                          each.cell(each.found().lower()),
                          each.cell(each.found().upper()),
                          each.cell(each.found().end()),
                          each.found().node(),
                          each.found().kind().name().toLowerCase(Locale.ROOT))));
    }
  }

  public static void edges(Sheets sheets, Fit fit, Claims claims) throws IOException {
    claims.study().export(sheets);
    int given = fit.problem().data().network(Dataset.Role.PRIOR) == null ? 0 : 1;
    sheets.add(
        RunDirectory.EDGES,
        Stream.of(List.of("source", "target"), COLUMNS, List.of("given").subList(0, given))
            .flatMap(List::stream)
            .toList(),
        fit.edges().stream()
            .map(
                edge ->
                    Stream.of(
                            List.of(fit.sourceName(edge), fit.targetName(edge)),
                            values(fit, claims, edge),
                            List.of(claims.given(edge)).subList(0, given))
                        .flatMap(List::stream)));
    List<PairPrior.Effect> effects = Sampling.knowledge(fit.prepared().problem()).effects();
    if (!effects.isEmpty()) {
      sheets.add(
          RunDirectory.PAIR_EFFECTS,
          List.of("column", "estimate", "lower", "upper"),
          effects.stream()
              .map(
                  effect ->
                      Stream.of(
                          effect.column(),
                          (float) effect.estimate(),
                          (float) effect.lower(),
                          (float) effect.upper())));
    }
  }
}
