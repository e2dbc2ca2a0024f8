/** What Patchbay's own adapters to injection containers need beyond the API. Not for other users: it may change in any release. */
@Export(attribute = {"internal=true", "mandatory:=internal"})
@Version("1.2.0")
@NullMarked
package dev.patchbay.consumer.container;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
