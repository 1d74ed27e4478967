export { shrunkCovariance } from "./covariance.ts";
