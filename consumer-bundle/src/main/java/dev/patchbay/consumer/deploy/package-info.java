/**
 * Replaces plugins as nginx reloads: a deployment that fails changes nothing. {@link dev.patchbay.consumer.deploy.DeploymentPlan}
 * decides, {@link dev.patchbay.consumer.deploy.Deployment} acts, and {@link dev.patchbay.consumer.deploy.Deployer} keeps what
 * has come of it.
 */
@NullMarked
package dev.patchbay.consumer.deploy;

import org.jspecify.annotations.NullMarked;
