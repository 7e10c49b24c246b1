package dev.edgewise.jobs.analysis.export;

import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.gibbs.Sampling;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.analysis.verdict.Claims;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.prepare.breaks.NamedBreak;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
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

  private static final List<String> OUTAGE_COLUMNS =
      List.of(
          "source",
          "target",
          "prob_failed",
          "p_value",
          "relative_change",
          "status",
          "confusable_with",
          "in_credible_set");

  private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

  private Exports() {}

  /** Those that a key does not have. */
  public static void ofRun(RunDirectory out, Fit fit, Claims claims, List<LineVerdicts.Row> lines)
      throws IOException {
    Storage.Text graph =
        text -> {
          try {
            graphml(XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text), fit, claims);
          } catch (XMLStreamException e) {
            throw new IOException(e);
          }
        };
    out.storage().publishText(out.path(ResultFile.GRAPH), graph);
    if (!lines.isEmpty()) {
      Schema<LineVerdicts.Row> schema = LineVerdicts.TABLE.schema();
      List<Integer> places = OUTAGE_COLUMNS.stream().map(schema.names()::indexOf).toList();
      Stream<Stream<?>> rows =
          lines.stream().map(schema.toValues()).map(row -> places.stream().map(c -> row[c]));
      Sheets.in(out).add(ResultFile.OUTAGES, OUTAGE_COLUMNS, rows);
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
      String type = Map.of("found", "boolean", "lag", "int").getOrDefault(key, "double");
      attributes(xml, "id", key, "for", "edge", "attr.name", key, "attr.type", type);
    }
    xml.writeStartElement("graph");
    attributes(xml, "edgedefault", fit.problem().directed() ? "directed" : "undirected");
    Set<String> targets = new LinkedHashSet<>();
    fit.problem().data().targets().forEach(node -> targets.add(node.name()));
    UnaryOperator<String> source =
        name -> fit.group().bipartite() && targets.contains(name) ? name + " (origin)" : name;
    Set<String> nodes = new LinkedHashSet<>(targets);
    fit.problem().data().sources().forEach(node -> nodes.add(source.apply(node.name())));
    for (String name : nodes) {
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
      xml.writeAttribute(pairs[n], CONTROL.matcher(pairs[n + 1]).replaceAll("\uFFFD"));
    }
  }

  /** The tables that a key has too. */
  public static void write(Sheets sheets, Fit fit, Claims claims) throws IOException {
    claims.study().export(sheets);
    edges(sheets, fit, claims);
    List<PairPrior.Effect> effects = Sampling.knowledge(fit.prepared().problem()).effects();
    if (!effects.isEmpty()) {
      sheets.add(ResultFile.PAIR_EFFECTS, PairPrior.Effect.class, effects);
    }
    List<NamedBreak> breaks =
        NamedBreak.of(fit.problem().data().series()).stream().filter(NamedBreak::listed).toList();
    if (!breaks.isEmpty()) {
      List<String> header = List.of("series", "time", "lower", "upper", "end", "node", "kind");
      sheets.add(ResultFile.BREAKS, header, breaks.stream().map(Exports::cells));
    }
  }

  private static Stream<?> cells(NamedBreak each) {
    Break found = each.found();
    return Stream.of(
        each.series().label(),
        each.cell(found.time()),
        each.cell(found.lower()),
        each.cell(found.upper()),
        each.cell(found.end()),
        found.node(),
        found.kind().name().toLowerCase(Locale.ROOT));
  }

  private static void edges(Sheets sheets, Fit fit, Claims claims) throws IOException {
    List<String> header = new ArrayList<>(List.of("source", "target"));
    header.addAll(COLUMNS);
    boolean prior = fit.problem().data().network(Dataset.Role.PRIOR) != null;
    header.addAll(prior ? List.of("given") : List.of());
    Function<EdgeSummary, Stream<?>> cells =
        edge -> {
          List<Object> row = new ArrayList<>(List.of(fit.sourceName(edge), fit.targetName(edge)));
          row.addAll(values(fit, claims, edge));
          row.addAll(prior ? List.of(claims.given(edge)) : List.of());
          return row.stream();
        };
    sheets.add(ResultFile.EDGES, header, fit.edges().stream().map(cells));
  }
}
