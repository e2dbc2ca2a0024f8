package dev.patchbay.format.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import dev.patchbay.Key;
import dev.patchbay.record.Format;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.osgi.service.component.annotations.Component;

/** Reads the children of the root, or of the elements that {@code --at} names, as records. It reads no DTD, and so fetches nothing. */
@Component
@Key("xml")
public final class XmlFormat implements Format {
    private static final int LONGEST_DECLARATION = 200;
    private static final Pattern LEGACY_ENCODING =
            Pattern.compile("(?i)<\\?xml[^>]*encoding\\s*=\\s*[\"'](?!utf)([^\"']*)");

    /** Beyond a record's own limit, so that such a record is rejected alone; within what can be written back. */
    private static final int DEEPEST = 200;

    @Override
    public void read(Input input, Sink sink) throws IOException {
        String at = input.option("at").orElse("");
        if (!at.matches("(/[^/]+)*/?")) {
            throw new IOException("--at is \"" + at + "\". Give a path of elements, such as /data/items.");
        }
        XMLInputFactory factory = new WstxInputFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty("com.ctc.wstx.lazyParsing", false);
        factory.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, DEEPEST);
        factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTE_SIZE, input.maxRecordLength());
        factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTES_PER_ELEMENT, input.maxRecordValues());
        Metered text = new Metered(text(input), input.maxRecordLength());
        XMLStreamReader xml = null;
        try {
            xml = factory.createXMLStreamReader(text);
            find(xml, text, input, sink);
        } catch (XMLStreamException e) {
            if (e.getCause() instanceof IOException cause && !(cause instanceof CharConversionException)) {
                throw cause;
            }
            int line = e.getLocation() != null
                    ? e.getLocation().getLineNumber()
                    : xml != null ? xml.getLocation().getLineNumber() : 1;
            String complaint = String.valueOf(e.getMessage())
                    .lines()
                    .findFirst()
                    .orElse("")
                    .replaceFirst("\\.$", "");
            throw new IOException(
                    "line " + line + ": " + complaint + ". The rest cannot be read: "
                            + (complaint.contains("limit")
                                    ? "it is beyond a limit of the XML reader, so split or flatten the record."
                                    : complaint.contains("entity")
                                            ? "no DTD is read, so write the entity's text out."
                                            : "mend the XML there."),
                    e);
        }
    }

    /** Editors keep a declaration of UTF-8 whatever they save as, so only another one is believed. */
    private static Reader text(Input input) throws IOException {
        input.bytes().mark(LONGEST_DECLARATION);
        String start = new String(input.bytes().readNBytes(LONGEST_DECLARATION), ISO_8859_1);
        input.bytes().reset();
        Matcher declared = LEGACY_ENCODING.matcher(start);
        try {
            return input.option("encoding").isEmpty() && declared.lookingAt()
                    ? input.text(Charset.forName(declared.group(1)))
                    : input.text();
        } catch (IllegalArgumentException unknown) {
            throw new IOException(
                    "line 1: it declares the encoding \"" + declared.group(1)
                            + "\", which is unknown. Give --encoding.",
                    unknown);
        }
    }

    /** Finds the elements that hold the records. The path may begin with the root's name, or after it. */
    private static void find(XMLStreamReader xml, Metered text, Input input, Sink sink)
            throws XMLStreamException, IOException {
        String at = input.option("at").orElse("");
        List<String> wanted = Stream.of(at.split("/"))
                .skip(1)
                .map(step -> step.replaceFirst(".*:", ""))
                .toList();
        List<String> path = new ArrayList<>();
        boolean found = false;
        Siblings siblings = new Siblings(sink, !wanted.isEmpty());
        while (xml.hasNext()) {
            text.next(xml);
            if (xml.isStartElement()) {
                path.add(xml.getLocalName());
                if (path.equals(wanted) || path.subList(1, path.size()).equals(wanted)) {
                    found = true;
                    readChildren(xml, text, input, new Children(xml, input, sink, siblings));
                    siblings.demandOneShape(
                            xml.getLocalName(), xml.getLocation().getLineNumber());
                }
            }
            if (xml.isEndElement()) {
                path.remove(path.size() - 1);
            }
        }
        siblings.end();
        if (!found) {
            throw new IOException("there is no element at " + at + ". Check --at.");
        }
    }

    private static void readChildren(XMLStreamReader xml, Metered text, Input input, Children children)
            throws XMLStreamException, IOException {
        try {
            while (text.next(xml) != XMLStreamConstants.END_ELEMENT) {
                if (xml.isStartElement()) {
                    children.add(new Element(xml, text, input));
                } else if (Element.isText(xml)) {
                    children.add(xml.getText(), xml.getLocation().getLineNumber());
                }
            }
        } catch (XMLStreamException | IOException e) {
            children.release();
            throw e;
        }
        children.end();
    }
}
