package dev.patchbay.format.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import dev.patchbay.Key;
import dev.patchbay.record.Format;
import java.io.CharConversionException;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.osgi.service.component.annotations.Component;

/** Reads the children of the root as records. It reads no DTD, and so fetches nothing. */
@Component
@Key("xml")
public final class XmlFormat implements Format {
    private static final int LONGEST_DECLARATION = 200;
    private static final Pattern LEGACY_ENCODING = Pattern.compile("(?i)<\\?xml[^>]*encoding\\s*=\\s*[\"'](?!utf)");

    /** Beyond a record's own limit, so that such a record is rejected alone; within what can be written back. */
    private static final int DEEPEST = 200;

    @Override
    public void read(Input input, Sink sink) throws IOException {
        XMLInputFactory factory = new WstxInputFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty("com.ctc.wstx.lazyParsing", false);
        factory.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, DEEPEST);
        factory.setProperty(WstxInputProperties.P_MAX_TEXT_LENGTH, input.maxRecordLength());
        factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTE_SIZE, input.maxRecordLength());
        XMLStreamReader xml = null;
        try {
            xml = declaresItsEncoding(input)
                    ? factory.createXMLStreamReader(input.bytes())
                    : factory.createXMLStreamReader(input.text());
            readChildren(xml, input, sink);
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
                            + (complaint.contains("entity")
                                    ? "no DTD is read, so write the entity's text out."
                                    : "mend the XML there."),
                    e);
        }
    }

    /** Editors keep a declaration of UTF-8 whatever they save as, so only another one is believed. */
    private static boolean declaresItsEncoding(Input input) throws IOException {
        input.bytes().mark(LONGEST_DECLARATION);
        String start = new String(input.bytes().readNBytes(LONGEST_DECLARATION), ISO_8859_1);
        input.bytes().reset();
        return input.option("encoding").isEmpty()
                && LEGACY_ENCODING.matcher(start).lookingAt();
    }

    private static void readChildren(XMLStreamReader xml, Input input, Sink sink)
            throws XMLStreamException, IOException {
        boolean typedByName = input.option("type-field").equals(Optional.of("#name"));
        boolean inRoot = false;
        while (xml.hasNext()) {
            xml.next();
            int line = xml.getLocation().getLineNumber();
            if (xml.isStartElement() && inRoot) {
                String name = xml.getLocalName();
                Map<String, Object> fields = new Element(xml, input.maxRecordLength()).fields();
                if (typedByName) {
                    fields.put("#name", name);
                }
                sink.textRecord(line, fields);
            } else if (Element.isText(xml) && !xml.getText().isBlank()) {
                sink.malformed(line, xml.getText().strip(), "it is text between the records. Put it inside an element");
            }
            inRoot |= xml.isStartElement();
        }
    }
}
