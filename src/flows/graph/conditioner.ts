/**
 * The graphical conditioner (Wehenkel and Louppe 2021): the parameters of each column's distribution
 * are a function of its parents alone. Each target has a small network of its own, which reads only
 * its parents' inputs, so the cost grows with the edges and not with the square of the columns.
 *
 * @module
 */
import { activate, type Dense } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weight, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";
import type { Parents } from "../factorised/edges.ts";
import { headSize, type NumberDensity, withinRange } from "../factorised/heads.ts";
import type { Head, Layout } from "../factorised/layout.ts";
import { initNetworks, type Network, runNetwork } from "../network.ts";

/** The networks of all targets. */
export interface Conditioner {
  /** The most numbers that one row takes in any layer. */
  readonly width: number;
  init(random: Random): Weights;
  /**
   * One `theta` for each head. `gates` is edges by rows, with the edges in the order of
   * `parents.flat()`: each multiplies what a parent passes to a child.
   */
  run(params: Params, inputs: tf.Tensor2D, gates?: tf.Tensor2D): tf.Tensor2D[];
}

/** The networks of one head. Each has the same number of slots, which hold its parents' inputs. */
interface Stack {
  readonly network: Network;
  readonly targets: number;
  /** For each slot of each target, its input and its edge. A spare slot reads one past the inputs. */
  readonly inputs: Int32Array;
  readonly edges: Int32Array;
}

/** Builds the networks for a graph, with `hidden` units in each. */
export function conditioner(
  layout: Layout,
  parents: Parents,
  density: NumberDensity,
  hidden: number,
): Conditioner {
  const inputsOf = Map.groupBy(layout.inputNodes.keys(), (input) => layout.inputNodes[input]);
  let edges = 0;
  const slotsOf = parents.map((own) =>
    own.flatMap((parent) => {
      const edge = edges++;
      return inputsOf.get(parent)!.map((input) => ({ input, edge }));
    })
  );
  const stackOf = (head: Head, index: number): Stack => {
    const used = head.fields.map((field) => slotsOf[layout.fieldNodes[field]]);
    const count = Math.max(1, ...used.map(({ length }) => length));
    const spare = { input: layout.inputNodes.length, edge: 0 };
    const slots = used.flatMap((own) => Array.from({ length: count }, (_, i) => own[i] ?? spare));
    return {
      network: { name: `${index}`, sizes: [count, hidden, headSize(head, density)], direct: true },
      targets: head.fields.length,
      inputs: Int32Array.from(slots, ({ input }) => input),
      edges: Int32Array.from(slots, ({ edge }) => edge),
    };
  };
  const stacks = layout.heads.map(stackOf);
  return {
    width: Math.max(...stacks.map(({ network, targets }) => targets * Math.max(...network.sizes))),
    init: (random) => Object.assign({}, ...stacks.map((stack) => initStack(stack, random))),
    run(params, inputs, gates) {
      const byInput = tf.pad(tf.transpose(withinRange(layout, inputs)), [[0, 1], [0, 0]]);
      return stacks.map((stack) => runStack(stack, params, byInput, gates));
    },
  };
}

/** The first weights of each target's network, stacked along a new first axis. */
function initStack({ network, targets }: Stack, random: Random): Weights {
  const each = Array.from({ length: targets }, () => initNetworks([network], random));
  const stacked = (name: string, { shape, values: { length } }: Weight): Weight => {
    const values = new Float32Array(targets * length);
    each.forEach((weights, target) => values.set(weights[name].values, target * length));
    return { shape: [targets, ...shape], values };
  };
  return Object.fromEntries(
    Object.entries(each[0]).map(([name, first]) => [name, stacked(name, first)]),
  );
}

function runStack(
  { network, targets, inputs, edges }: Stack,
  params: Params,
  byInput: tf.Tensor2D,
  gates?: tf.Tensor2D,
): tf.Tensor2D {
  const rows = byInput.shape[1];
  const slots = tf.gather(byInput, tf.tensor1d(inputs, "int32"));
  const gated = gates ? tf.mul(slots, tf.gather(gates, tf.tensor1d(edges, "int32"))) : slots;
  const x = tf.reshape<tf.Rank.R3>(gated, [targets, -1, rows]);
  const theta = runNetwork(network, { params, dense: stackedDense }, x);
  return tf.reshape(tf.transpose(theta, [2, 1, 0]), [rows, -1]);
}

/** A dense layer for each target at once. `x` and the result are targets by units by rows. */
const stackedDense: Dense<tf.Tensor3D> = (x, weight, bias, activation) =>
  activate(tf.add(tf.matMul(weight, x, true, false), tf.expandDims(bias, 2)), activation);
