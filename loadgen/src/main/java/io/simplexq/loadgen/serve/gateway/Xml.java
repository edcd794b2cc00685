package io.simplexq.loadgen.serve.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.StringWriter;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** One of S3's XML documents, written from start to end. */
final class Xml {
  private static final String NAMESPACE = "http://s3.amazonaws.com/doc/2006-03-01/";
  private static final DateTimeFormatter TIMESTAMP =
      new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

  /** XML 1.0 has no way to write these, even escaped. */
  private static final Pattern UNWRITABLE =
      Pattern.compile("[^\\t\\n\\r\\x20-\\x{D7FF}\\x{E000}-\\x{FFFD}\\x{10000}-\\x{10FFFF}]");

  private interface XmlWrite {
    void write(XMLStreamWriter writer) throws XMLStreamException;
  }

  private final List<XmlWrite> steps = new ArrayList<>();

  private Xml() {}

  /** A document with no namespace, as errors are. */
  static Xml plain(String root) {
    return new Xml().open(root);
  }

  static Xml result(String root) {
    return plain(root).then(writer -> writer.writeDefaultNamespace(NAMESPACE));
  }

  Xml open(String element) {
    return then(writer -> writer.writeStartElement(element));
  }

  Xml close() {
    return then(XMLStreamWriter::writeEndElement);
  }

  Xml add(String element, Object value) {
    String text = value instanceof Instant instant ? TIMESTAMP.format(instant) : value.toString();
    return open(element)
        .then(writer -> writer.writeCharacters(UNWRITABLE.matcher(text).replaceAll("\uFFFD")))
        .close();
  }

  /** Closes the elements that are open. */
  byte[] toBytes() {
    StringWriter text = new StringWriter();
    try {
      XMLStreamWriter writer = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
      writer.writeStartDocument("UTF-8", "1.0");
      for (XmlWrite step : steps) {
        step.write(writer);
      }
      writer.writeEndDocument();
      writer.close();
    } catch (XMLStreamException e) {
      throw new IllegalStateException(e);
    }
    return text.toString().getBytes(UTF_8);
  }

  private Xml then(XmlWrite step) {
    steps.add(step);
    return this;
  }
}
