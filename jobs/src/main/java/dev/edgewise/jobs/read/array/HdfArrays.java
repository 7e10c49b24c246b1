package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.fs.LocalCopy;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.numerics.Indices;
import io.jhdf.FractalHeap;
import io.jhdf.GroupSymbolTableNode;
import io.jhdf.HdfFile;
import io.jhdf.LocalHeap;
import io.jhdf.ObjectHeader;
import io.jhdf.SymbolTableEntry;
import io.jhdf.Utils;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.btree.BTreeV1;
import io.jhdf.btree.BTreeV2;
import io.jhdf.btree.record.LinkNameForIndexedGroupRecord;
import io.jhdf.dataset.DatasetReader;
import io.jhdf.object.datatype.ArrayDataType;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.Reference;
import io.jhdf.object.datatype.StringData;
import io.jhdf.object.datatype.VariableLength;
import io.jhdf.object.message.DataLayout;
import io.jhdf.object.message.LinkInfoMessage;
import io.jhdf.object.message.LinkMessage;
import io.jhdf.object.message.SymbolTableMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.io.EOFException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * The datasets of an HDF5 file, which NetCDF 4, NWB and MATLAB 7.3 are too. Links to other files
 * are not followed.
 */
public final class HdfArrays {

  private static final int SOFT_LINK = 2;
  private static final int MOST_LINKS = 2000;

  private final HdfFile file;
  private final Contents contents;
  private final Map<Long, String> paths = new HashMap<>();
  private final Deque<Long> queue = new ArrayDeque<>();

  /** The path that each soft link, and each further hard link, leads to. */
  private final Map<String, String> aliases = new LinkedHashMap<>();

  /** Whether the file has MATLAB's store for the elements of cell arrays. */
  private boolean cells;

  private HdfArrays(HdfFile file, Contents contents) {
    this.file = file;
    this.contents = contents;
  }

  /** They can be read for as long as the copy is open. */
  public static Contents of(NamedInput input, LocalCopy copy) throws IOException {
    HdfFile file = new HdfFile(copy.file());
    copy.held(file::close);
    Contents contents = new HdfArrays(file, new Contents(input)).list();
    if (contents.unreadable.stream().noneMatch(HdfDowngrade::mends)) {
      return contents;
    }
    HdfFile older =
        new HdfFile(
            new HdfDowngrade().of(copy.file(), copy.scratch(".h5"), file.getUserBlockSize()));
    copy.held(older::close);
    return new HdfArrays(older, new Contents(input)).list();
  }

  private Contents list() throws IOException {
    // The library would read what is missing as zeros.
    if (file.getHdfBackingStorage().getSuperblock().getEndOfFileAddress()
        > file.getFile().length()) {
      throw new EOFException();
    }
    enter("", file.getAddress());
    while (!queue.isEmpty()) {
      long address = queue.remove();
      String path = Objects.requireNonNull(paths.get(address));
      try {
        Node node = file.getNodeByAddress(address);
        if (node instanceof Dataset dataset) {
          add(path, dataset);
        } else if (node instanceof Group group) {
          add(path, group);
        }
      } catch (RuntimeException e) {
        String cause = " (" + ExceptionUtils.getRootCause(e).getMessage() + ")";
        contents.unreadable.add(
            path + " may use a feature of HDF5 that Edgewise does not read" + cause);
      }
    }
    // The deepest come first, so that a link to a group takes the links within it along.
    aliases.keySet().stream()
        .limit(MOST_LINKS)
        .sorted(Comparator.comparingInt(alias -> -StringUtils.countMatches(alias, '/')))
        .forEach(alias -> contents.link(alias, target(target(alias))));
    return contents;
  }

  private String target(String path) {
    return aliases.getOrDefault(path, path);
  }

  private void softLink(String parent, String name, String target) {
    aliases.put(parent + name, target.startsWith("/") ? target.substring(1) : parent + target);
  }

  /**
   * The library opens all of a group's members at once, and so fails on all if it cannot read one.
   */
  private void enter(String parent, long group) {
    HdfBackingStorage storage = file.getHdfBackingStorage();
    ObjectHeader header = ObjectHeader.readObjectHeader(storage, group);
    Map<String, Long> members = new LinkedHashMap<>();
    for (SymbolTableMessage table : header.getMessagesOfType(SymbolTableMessage.class)) {
      ByteBuffer names = new LocalHeap(storage, table.getLocalHeapAddress()).getDataBuffer();
      for (long child :
          BTreeV1.createGroupBTree(storage, table.getBTreeAddress()).getChildAddresses()) {
        for (SymbolTableEntry entry :
            new GroupSymbolTableNode(storage, child).getSymbolTableEntries()) {
          String name = Utils.readUntilNull(names.position(entry.getLinkNameOffset()));
          if (entry.getCacheType() == SOFT_LINK) {
            names.position((int) entry.getLinkValueOffset());
            softLink(parent, name, Utils.readUntilNull(names));
          } else {
            members.put(name, entry.getObjectHeaderAddress());
          }
        }
      }
    }
    List<LinkMessage> links = new ArrayList<>(header.getMessagesOfType(LinkMessage.class));
    for (LinkInfoMessage index : header.getMessagesOfType(LinkInfoMessage.class)) {
      if (index.getBTreeNameIndexAddress() != -1) {
        FractalHeap heap = new FractalHeap(storage, index.getFractalHeapAddress());
        BTreeV2<LinkNameForIndexedGroupRecord> tree =
            new BTreeV2<>(storage, index.getBTreeNameIndexAddress());
        for (LinkNameForIndexedGroupRecord link : tree.getRecords()) {
          links.add(LinkMessage.fromBuffer(heap.getId(link.getId()), storage.getSuperblock()));
        }
      }
    }
    for (LinkMessage link : links) {
      if (link.getLinkType() == LinkMessage.LinkType.HARD) {
        members.put(link.getLinkName(), link.getHardLinkAddress());
      } else if (link.getLinkType() == LinkMessage.LinkType.SOFT) {
        softLink(parent, link.getLinkName(), link.getSoftLink());
      }
    }
    cells |= members.containsKey("#refs#");
    members.keySet().removeIf(name -> name.matches("#\\w+#"));
    members.forEach((name, address) -> enqueue(parent + name, address));
  }

  private void enqueue(String path, long address) {
    String first = paths.putIfAbsent(address, path);
    if (first == null) {
      queue.add(address);
    } else if (!cells) {
      aliases.put(path, first);
    }
  }

  private void add(String path, Group group) {
    Map<String, String> attributes = attributes(group);
    if (attributes.containsKey("MATLAB_sparse")) {
      int[] shape = {
        Integer.parseInt(attributes.get("MATLAB_sparse")),
        (int) ((Dataset) group.getChild("jc")).getSize() - 1
      };
      contents.add(new StoredArray(path, shape, true, false, () -> sparse(group, shape)));
    } else {
      contents.add(
          new StoredArray(
              path, new int[0], false, true, () -> n -> Double.NaN, List.of(), attributes));
      enter(path + "/", group.getAddress());
    }
  }

  /** MATLAB's compressed columns. */
  private Values sparse(Group group, int[] shape) throws IOException {
    double[] dense = new double[shape[0] * shape[1]];
    if (group.getChild("data") instanceof Dataset data) {
      Values starts = values((Dataset) group.getChild("jc"));
      Values rows = values((Dataset) group.getChild("ir"));
      Values entries = values(data);
      for (int column = 0; column < shape[1]; column++) {
        for (int at = (int) starts.number(column); at < starts.number(column + 1); at++) {
          dense[column * shape[0] + (int) rows.number(at)] = entries.number(at);
        }
      }
    }
    return n -> dense[n];
  }

  private void add(String path, Dataset dataset) throws IOException {
    Map<String, String> attributes = attributes(dataset);
    String matlab = attributes.get("MATLAB_class");
    DataType type = dataset.getDataType();
    int[] shape = dataset.getDimensions();
    attributes.put(Conventions.BITS, Integer.toString(8 * type.getSize()));
    if (type instanceof FloatingPoint) {
      attributes.put(Conventions.FLOATING, "");
    }
    if (matlab != null && MatlabArrays.TABLE.matcher(matlab).matches()) {
      contents.rivals.add(path + " is a " + matlab);
    } else if (type instanceof CompoundDataType
        && Arrays.stream(shape).filter(length -> length > 1).count() > 1) {
      contents.rivals.add(path + " holds complex numbers or records");
    }
    if (attributes.getOrDefault("NAME", "").startsWith("This is a netCDF dimension but not")) {
      return;
    } else if (attributes.containsKey("MATLAB_empty")) {
      shape = new int[] {0};
    }
    if (type instanceof Reference && (matlab != null || path.contains("/")) && cells) {
      addCells(path, dataset, matlab != null);
    } else if (type instanceof CompoundDataType compound && shape.length == 1 && matlab == null) {
      for (CompoundDataType.CompoundDataMember member : compound.getMembers()) {
        addMember(path, dataset, member, attributes);
      }
    } else if (!readable(type)
        || (matlab != null && !matlab.matches("double|single|logical|u?int\\d+"))) {
      contents.unreadable.add(path + " holds neither plain numbers nor words");
    } else if (dataset.getDataLayout() == DataLayout.CONTIGUOUS && dataset.isEmpty()) {
      contents.unreadable.add(path + " has no values in this file");
    } else {
      List<String> dimensions = dimensions(path, dataset, attributes);
      if (matlab != null) {
        // MATLAB writes the axes in reverse.
        ArrayUtils.reverse(shape);
      }

      Format.Reading<Values> values = () -> values(dataset);
      if (type.getJavaType() == String.class
          && type.getSize() == 1
          && shape.length == 2
          && !dimensions.isEmpty()) {
        // The last axis of text is the length of its words.
        String word = "S" + shape[1];
        values = () -> Values.decoded(bytes(dataset), word);
        shape = new int[] {shape[0]};
        dimensions = dimensions.subList(0, 1);
      }
      contents.add(
          new StoredArray(
              path, shape, matlab != null, words(type), values, dimensions, attributes));
    }
  }

  /** The elements of a MATLAB cell array, or one field of an array of structs. */
  private void addCells(String path, Dataset references, boolean cell) throws IOException {
    Values addresses = values(references);
    List<Node> nodes =
        Indices.list(
            (int) references.getSize(), n -> file.getNodeByAddress((long) addresses.number(n)));
    if (nodes.stream().allMatch(node -> "char".equals(attributes(node).get("MATLAB_class")))) {
      List<String> words = new ArrayList<>();
      for (Node node : nodes) {
        words.add(StandardCharsets.UTF_16LE.decode(bytes((Dataset) node)).toString());
      }
      contents.add(StoredArray.ofWords(path, words.size(), words::get));
      return;
    }
    int end = cell ? path.length() : path.lastIndexOf('/');
    for (int n = 0; n < nodes.size(); n++) {
      String element = path.substring(0, end) + "{" + (n + 1) + "}" + path.substring(end);
      enqueue(element, nodes.get(n).getAddress());
    }
  }

  /** A field of records is a vector, or a matrix if it is an array itself. */
  private void addMember(
      String path,
      Dataset dataset,
      CompoundDataType.CompoundDataMember member,
      Map<String, String> attributes) {
    int rows = dataset.getDimensions()[0];
    int size = member.getDataType().getSize();
    DataType type =
        member.getDataType() instanceof ArrayDataType array
            ? array.getBaseType()
            : member.getDataType();
    String name = path + "/" + member.getName();
    if (!readable(type) || member.getName().matches("r|i|real|imag")) {
      contents.unreadable.add(name + " holds neither plain numbers nor words");
      return;
    }
    int recordBytes = dataset.getDataType().getSize();
    Format.Reading<Values> values =
        () -> values(type, Values.field(bytes(dataset), recordBytes, member.getOffset(), size));
    int[] shape = {rows, size / type.getSize()};
    contents.add(new StoredArray(name, shape, false, words(type), values, List.of(), attributes));
  }

  private static boolean words(DataType type) {
    return type instanceof EnumDataType names
        ? !Set.of("TRUE", "FALSE").containsAll(names.getEnumMapping().values())
        : type.getJavaType() == String.class;
  }

  private static boolean readable(DataType type) {
    return !(type instanceof Reference
            || type instanceof ArrayDataType
            || (type instanceof VariableLength list && !list.isVariableLengthString()))
        && (type.getJavaType().isPrimitive()
            || type.getJavaType() == BigInteger.class
            || type.getJavaType() == String.class);
  }

  /** The names of the scales that are attached to its axes, or else their labels. */
  private List<String> dimensions(String path, Dataset dataset, Map<String, String> attributes) {
    Attribute scales = dataset.getAttribute("DIMENSION_LIST");
    Attribute labels = dataset.getAttribute("DIMENSION_LABELS");
    int rank = dataset.getDimensions().length;
    if (scales != null
        && scales.getData() instanceof Object[] attached
        && attached.length == rank) {
      Function<Object, String> scale =
          each -> Array.getLength(each) == 0 ? "" : paths.getOrDefault(Array.getLong(each, 0), "");
      return Arrays.stream(attached).map(scale).toList();
    } else if (labels != null
        && labels.getData() instanceof String[] names
        && names.length == rank) {
      return List.of(names);
    }
    return "DIMENSION_SCALE".equals(attributes.get("CLASS")) && rank > 0
        ? Collections.nCopies(rank, path)
        : List.of();
  }

  private static Map<String, String> attributes(Node node) {
    Map<String, String> texts = new HashMap<>();
    for (Map.Entry<String, Attribute> entry : node.getAttributes().entrySet()) {
      Attribute attribute = entry.getValue();
      if (!attribute.isEmpty()
          && attribute.getDataType().getSize() > 0
          && attribute.getDimensions().length < 2
          && readable(attribute.getDataType())) {
        Object data = attribute.getData();
        Values values = values(data.getClass().isArray() ? data : new Object[] {data});
        if (attribute.getDataType() instanceof FloatingPoint) {
          texts.put(entry.getKey() + Conventions.FLOATING, "");
        }
        texts.put(entry.getKey(), values.asAttribute(attribute.getSize()));
      }
    }
    return texts;
  }

  private ByteBuffer bytes(Dataset dataset) throws IOException {
    String name = paths.getOrDefault(dataset.getAddress(), "an array");
    return new HdfChunks(file.getHdfBackingStorage(), dataset, name, contents).bytes();
  }

  private Values values(Dataset dataset) throws IOException {
    return values(dataset.getDataType(), bytes(dataset));
  }

  private Values values(DataType type, ByteBuffer bytes) {
    // The library takes fixed text for ASCII where pandas has written UTF-8.
    return type instanceof StringData
        ? Values.decoded(bytes, "S" + type.getSize())
        : values(
            DatasetReader.readDataset(
                type, bytes, bytes.remaining() / type.getSize(), file.getHdfBackingStorage()));
  }

  private static Values values(Object flat) {
    if (flat instanceof double[] doubles) {
      return n -> doubles[n];
    } else if (flat instanceof float[] floats) {
      return n -> floats[n];
    } else if (flat instanceof long[] longs) {
      return Values.longs(n -> longs[n]);
    } else if (flat instanceof boolean[] truths) {
      return n -> truths[n] ? 1 : 0;
    } else if (flat instanceof Object[] objects) {
      Values numbers =
          n ->
              objects[n] instanceof Number number
                  ? number.doubleValue()
                  : String.valueOf(objects[n]).matches("TRUE|true") ? 1 : 0;
      IntPredicate word = n -> objects[n] instanceof String text && !text.matches("TRUE|FALSE");
      return Values.of(numbers::number, n -> word.test(n) ? (String) objects[n] : numbers.text(n));
    }
    return n -> Array.getDouble(flat, n);
  }
}
