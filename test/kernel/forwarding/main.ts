/** The entry of a kernel bundle that runs in Node, on whatever `$hal` and `$jobs` are. */
import { startKernel } from "../../../firmware/kernel/kernel";
import { offerPlan } from "../../../firmware/kernel/replan";

declare const $host;

$host.offerPlan = offerPlan;
startKernel();
