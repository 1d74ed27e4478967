/**
 * The figures that the papers report for tables of ADBench, by the tables' names there.
 *
 * @module
 */
import type { Figures } from "../../src/evaluation/figures.ts";

/** By metric, then by table. */
export type Published = Partial<Record<keyof Figures, Readonly<Record<string, number>>>>;

/** Dai, Hwang and Fan 2025, table 7, with the plain perceptron. */
export const NOISE: Published = {
  f1: {
    aloi: 0.1353,
    annthyroid: 0.7474,
    campaign: 0.4994,
    cardio: 0.8028,
    cover: 0.8997,
    fault: 0.683,
    glass: 0.5657,
    http: 0.9957,
    internetads: 0.8419,
    landsat: 0.4582,
    letter: 0.6545,
    "magic.gamma": 0.8174,
    mammography: 0.4983,
    musk: 1.0,
    optdigits: 0.3793,
    pendigits: 0.8372,
    pima: 0.6985,
    "satimage-2": 0.907,
    shuttle: 0.9848,
    spambase: 0.8087,
    stamps: 0.7484,
    vertebral: 0.41,
    vowels: 0.854,
    wbc: 0.83,
    wdbc: 0.92,
    wine: 0.93,
    wpbc: 0.5106,
  },
};

/** Ye et al. 2025, tables 5 and 6. */
export const DRL: Published = {
  auroc: {
    annthyroid: 0.9239,
    campaign: 0.7714,
    cardio: 0.9562,
    cover: 0.9804,
    fault: 0.6279,
    glass: 0.6969,
    mammography: 0.9455,
    musk: 1.0,
    optdigits: 0.9972,
    pendigits: 0.9979,
    pima: 0.7651,
    "satimage-2": 0.9968,
    shuttle: 0.9992,
    spambase: 0.8289,
    vertebral: 0.6216,
    vowels: 0.8511,
    wdbc: 1.0,
    wine: 1.0,
    wpbc: 0.6198,
  },
  ap: {
    annthyroid: 0.6761,
    campaign: 0.5013,
    cardio: 0.8325,
    cover: 0.783,
    fault: 0.6649,
    glass: 0.167,
    mammography: 0.8406,
    musk: 1.0,
    optdigits: 0.9356,
    pendigits: 0.936,
    pima: 0.7449,
    "satimage-2": 0.9703,
    shuttle: 0.9819,
    spambase: 0.8413,
    vertebral: 0.2854,
    vowels: 0.4506,
    wdbc: 1.0,
    wine: 1.0,
    wpbc: 0.5017,
  },
};

/** Dinh et al. 2025, table 11: the sum of the groups' scores, which needs no labels. */
export const MIVAE: Published = {
  auroc: { cardio: 0.96, mammography: 0.902, shuttle: 0.99, spambase: 0.616 },
};

/** The ProFiT paper's table 1, with five labelled anomalies. */
export const PROFIT: Published = {
  ap: {
    aloi: 0.0382,
    annthyroid: 0.6664,
    cardio: 0.5007,
    fault: 0.4366,
    http: 0.9842,
    internetads: 0.6529,
    landsat: 0.3676,
    letter: 0.0751,
    "magic.gamma": 0.4848,
    mammography: 0.5183,
    optdigits: 0.8951,
    pendigits: 0.8186,
    pima: 0.6497,
    "satimage-2": 0.8741,
    shuttle: 0.9736,
    spambase: 0.8387,
    vertebral: 0.6621,
    wbc: 1.0,
    wdbc: 1.0,
    wine: 1.0,
    wpbc: 0.4325,
  },
};
