# The 76 species of Tables 1-7 of przhevalskii1998. Model-transcribed.
# G = H298 - T Phi(x), with x = T/1e4 and Phi = phi ln x + sum of phi_k x^k (eq. 2).
# J/mol and J/(mol K), at 1 atm. A liquid's H298 is its solid's.
# phi: [phi_0, phi, phi_-2, phi_-1, phi_1, phi_2, phi_3], as the tables order them.
# `id` is the name in Chemkin and TDB files, where `name` will not do.
species:
  - name: Al(s)
    table: 1
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 933.61]
    H298: 0
    phi: [172.8289, 50.51806, -0.00411847, 1.476107, -458.1279, 2105.75, -4168.337]
  - name: Al(l)
    table: 1
    source: Gurvich et al. (1994), vol. 3
    range: [933.61, 3000]
    H298: 0
    phi: [103.0714, 26.00912, 0.008181946, -0.4129445, 32.24031, -43.76215, 30.68377]
  - name: Al(g)
    table: 1
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: 329700
    phi: [217.0413, 20.81346, 0.000249045, 0.60354813, -0.2495735, 0.5140443, -0.5629165]
  - name: Al2
    table: 1
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: 490380
    phi: [353.35, 48.47124, -0.00369942, 1.6604767, -42.89068, 106.9097, -115.6532]
    status: doubtful
    reason: "H298 is 490.4 kJ/mol here and 501.3 in NASA CEA."
  - name: Ga(s)
    table: 1
    source: Gurvich et al. (1994), vol. 3
    range: [100, 302.91]
    H298: 0
    phi: [241.3354, 66.94004, -0.00324457, 1.676481, -602.4515, 0, 0]
  - name: Ga(l)
    table: 1
    source: Gurvich et al. (1994), vol. 3
    range: [302.91, 3000]
    H298: 0
    phi: [126.5938, 26.24945, 0.001124295, 0.1477694, -3.306797, 7.960486, -4.117994]
  - name: Ga(g)
    table: 1
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: 271979
    phi: [268.3674, 38.19512, -0.00269398, 1.226597, -118.8071, 194.3493, -161.9061]
  - name: In(s)
    table: 1
    source: Gurvich et al. (1994), vol. 3
    range: [100, 429.78]
    H298: 0
    phi: [28.56306, 0.173385, 0.001116428, 0.3581493, 621.9059, -2378.554, 0]
  - name: In(l)
    table: 1
    source: Gurvich et al. (1994), vol. 3
    range: [429.78, 3000]
    H298: 0
    phi: [136.5535, 27.6628, 0.002004388, 0.3864998, -7.11553, 11.33041, -2.563969]
  - name: In(g)
    table: 1
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: 240389
    phi: [179.4259, 5.544982, 0.002369352, 0.1624565, 199.5227, -392.3531, 350.0412]
  - name: Cl
    table: 1
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 121302
    phi: [230.4749, 26.0518, -0.001404393, 0.8484566, -26.44172, 33.95742, -23.09449]
  - name: Cl2
    table: 1
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 0
    phi: [315.6297, 37.6554, -0.001818968, 1.2427151, -0.7480257, -3.237695, 19.2696]
  - name: H
    table: 1
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 217998
    phi: [166.7375, 20.75064, 0.000011002, 0.61825525, 0.3951741, -0.9575932, 1.072888]
  - name: H2
    table: 1
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 0
    phi: [205.5368, 29.50487, 0.000168424, 0.86065612, -14.95312, 78.18955, -82.78981]
  - name: N
    table: 1
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 472680
    phi: [205.2031, 20.71029, 0.000020737, 0.61679049, 0.9006424, -2.39269, 3.047489]
  - name: N2
    table: 1
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 0
    phi: [242.8156, 21.47467, 0.001748786, 0.5910039, 81.08497, -103.6265, 71.30775]
  - name: AlH
    table: 2
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: 248949
    phi: [241.7735, 23.45061, 0.000267033, 0.7561976, 94.52152, -149.8564, 133.8216]
  - name: AlH2
    table: 2
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: 247058
    phi: [263.5826, 24.47025, 0.000052127, 0.887457, 201.8884, -305.6576, 247.8367]
    status: doubtful
    reason: "H298 is 247.1 kJ/mol here and 276.8 in NASA CEA."
  - name: AlH3
    table: 2
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: 208143
    phi: [247.6922, 25.23092, -0.00247941, 1.1974457, 351.8847, -534.7299, 424.2375]
    status: doubtful
    reason: "H298 is 208.1 kJ/mol here and 128.9 in NASA CEA."
  - name: GaH
    table: 2
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: 214301
    phi: [256.9793, 24.75093, -0.00017796, 0.81698595, 85.2476, -130.322, 112.485]
  - name: GaH2
    table: 2
    source: this paper
    range: [298.15, 3000]
    H298: 261000
    phi: [283.1801, 27.73824, -0.00098536, 1.04260905, 189.6211, -292.8738, 234.49034]
  - name: GaH3
    table: 2
    source: this paper
    range: [298.15, 3000]
    H298: 140000
    phi: [262.5014, 25.64802, 0.000707271, 1.05328668, 360.1502, -557.6752, 447.1876]
    status: doubtful
    reason: "The two tables disagree, and H(298.15 K) misses H298 by 444 J/mol."
  - name: InH
    table: 2
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: 214704
    phi: [268.5535, 26.25779, -0.00068009, 0.88853891, 77.20851, -119.0338, 104.2369]
  - name: InH2
    table: 2
    source: this paper
    range: [298.15, 3000]
    H298: 301000
    phi: [300.4066, 30.93877, -0.00176795, 1.1772364, 174.5085, -275.3281, 224.5262]
    status: doubtful
    reason: "Its entropy differs from its Chemkin row by 0.9 J/(mol K); nothing settles which."
  - name: InH3
    table: 2
    source: this paper
    range: [298.15, 3000]
    H298: 226000
    phi: [298.3732, 36.02385, -0.00383638, 1.5631789, 294.7202, -457.1725, 368.1224]
    status: doubtful
    reason: "Its entropy differs from its Chemkin row by 2.1 J/(mol K); nothing settles which."
  - name: GaCl
    table: 3
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: -70553
    phi: [332.2718, 37.11052, -0.000746187, 1.1606512, 4.891346, -4.467591, 5.506236]
  - name: GaCl2
    table: 3
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: -241238
    phi: [443.2976, 57.74584, -0.002265112, 1.8755545, 3.66186, -9.356338, 15.88245]
    status: doubtful
    reason: "H298 is -241.2 kJ/mol here and -221.0 in NASA CEA."
  - name: GaCl3(s)
    table: 3
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 351]
    H298: -525000
    phi: [117.602, 22.661, 0, 1.768938, 1229.9, 0, 0]
  - name: GaCl3(l)
    table: 3
    source: Gurvich et al. (1994), vol. 3
    range: [351, 1000]
    H298: -525000
    phi: [426.622, 105.0455, 0.000857935, 2.0378948, 55.82225, -187.023, 316.5247]
    status: corrected
    reason: "Its range is scanned as 3511000; the solid ends at 351 K, so it is 351 to 1000 K."
  - name: GaCl3(g)
    table: 3
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: -431573
    phi: [526.8113, 82.03355, -0.003486473, 2.6855923, 8.278878, -14.5678, 12.8899]
  - name: Ga2Cl6
    table: 3
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: -957552
    phi: [945.776, 180.9567, -0.007721776, 5.923436, 14.74793, -26.29971, 23.6243]
    status: doubtful
    reason: "H298 is -957.6 kJ/mol here and -962.5 in NASA CEA."
  - name: MMA
    formula: AlCH3
    aliases: [MMAl, monomethylaluminium]
    table: 4
    source: this paper
    range: [298.15, 3000]
    H298: 70000
    phi: [305.5526, 35.03927, -0.00174578, 1.4497961, 350.8434, -441.7573, 302.0432]
  - name: TMA
    formula: Al(CH3)3
    aliases: [TMAl, trimethylaluminium, trimethylaluminum]
    table: 4
    source: this paper
    range: [298.15, 3000]
    H298: -87864
    phi: [439.3127, 67.03525, -0.00997983, 3.579156, 1117.969, -1438.63, 1005.325]
  - name: TMA2
    formula: Al2(CH3)6
    table: 4
    source: this paper
    range: [298.15, 3000]
    H298: -268000
    phi: [732.0682, 153.8187, -0.02210495, 7.934453, 2291.222, -2980.321, 2100.53]
  - name: MMG
    formula: GaCH3
    aliases: [MMGa, monomethylgallium]
    table: 4
    source: this paper
    range: [298.15, 3000]
    H298: 79000
    phi: [310.9298, 33.36529, -0.00299805, 1.4928029, 363.5709, -463.8545, 321.0485]
  - name: DMG
    formula: Ga(CH3)2
    aliases: [DMGa, dimethylgallium]
    table: 4
    source: this paper
    range: [298.15, 3000]
    H298: 78000
    phi: [420.9466, 58.61963, -0.00830238, 2.828981, 634.9377, -719.8074, 425.8506]
  - name: TMG
    formula: Ga(CH3)3
    aliases: [TMGa, trimethylgallium]
    table: 4
    source: this paper
    range: [298.15, 3000]
    H298: -45100
    phi: [419.6335, 56.51964, -0.00623311, 3.1207383, 1253.185, -1835.496, 1583.225]
  - name: MMI
    formula: InCH3
    aliases: [MMIn, monomethylindium]
    table: 4
    source: this paper
    range: [298.15, 3000]
    H298: 215000
    phi: [327.9518, 37.02704, -0.00234819, 1.5345267, 331.9569, -408.1081, 273.5027]
  - name: TMI
    formula: In(CH3)3
    aliases: [TMIn, trimethylindium]
    table: 4
    source: this paper
    range: [298.15, 3000]
    H298: 207000
    phi: [486.1998, 75.34946, -0.00966392, 3.760722, 1060.398, -1344.147, 926.5466]
  - name: CH
    table: 5
    source: Gurvich et al. (1991), vol. 2
    range: [298.15, 3000]
    H298: 597370
    phi: [242.7524, 24.00883, 0.001670102, 0.6407824, 37.86651, 15.51023, -45.27447]
  - name: CH2
    table: 5
    source: Gurvich et al. (1991), vol. 2
    range: [298.15, 3000]
    H298: 390421
    phi: [240.600, 20.52894, 0.002739503, 0.5603418, 152.657, -143.930, 66.92434]
  - name: CH3
    table: 5
    source: Gurvich et al. (1991), vol. 2
    range: [298.15, 3000]
    H298: 146300
    phi: [235.311, 21.73794, 0.001495276, 0.7668275, 260.1063, -286.5025, 170.8566]
  - name: CH4
    aliases: [methane]
    table: 5
    source: Gurvich et al. (1991), vol. 2
    range: [298.15, 3000]
    H298: -74600
    phi: [160.1245, 0.1376158, 0.003060968, 0.2359966, 530.4743, -641.3777, 443.8204]
  - name: C2H2
    aliases: [s-C2H2, acetylene]
    table: 5
    source: Gurvich et al. (1991), vol. 2
    range: [298.15, 3000]
    H298: 227400
    phi: [290.1858, 41.22485, -0.00318242, 1.5993697, 185.8367, -182.5197, 98.56432]
  - name: H2CC
    aliases: [a-C2H2, vinylidene]
    table: 5
    source: this paper
    range: [298.15, 3000]
    H298: 406000
    phi: [295.9776, 34.44796, -0.000729682, 1.2620663, 225.396, -274.2221, 181.7939]
    status: doubtful
    reason: "H298 is 406.0 kJ/mol here and 414.8 in NASA CEA."
  - name: C2H4
    aliases: [ethylene]
    table: 5
    source: Gurvich et al. (1991), vol. 2
    range: [298.15, 3000]
    H298: 52400
    phi: [235.4331, 20.90119, -0.004640969, 1.384579, 557.1087, -729.554, 519.1573]
  - name: C2H5
    table: 5
    source: Gurvich et al. (1991), vol. 2
    range: [298.15, 3000]
    H298: 107000
    phi: [232.3991, 10.06969, -0.00231435, 1.0455083, 730.0119, -972.2628, 700.7000]
    status: doubtful
    reason: "H298 is 107.0 kJ/mol here and 118.7 in NASA CEA. Its entropy also differs from its Chemkin row."
  - name: C2H6
    aliases: [ethane]
    table: 5
    source: Gurvich et al. (1991), vol. 2
    range: [298.15, 3000]
    H298: -84000
    phi: [210.8502, 12.79009, -0.00332157, 1.28072185, 834.093, -1099.041, 784.2161]
    status: corrected
    reason: "φ-1 is printed with a stray space, as 1.2807218 5. The 298 K identity confirms 1.28072185."
  - name: HCl
    table: 5
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: -92310
    phi: [243.9878, 23.15984, 0.001819985, 0.6147384, 51.16604, -36.89502, 9.174252]
  - name: HN3
    table: 5
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 294000
    phi: [318.1457, 37.99594, -0.003275438, 1.5385397, 231.3021, -308.8172, 225.2746]
  - name: NH4Cl(s)
    table: 5
    source: JANAF (1971)
    range: [298.15, 1500]
    H298: -314553
    phi: [1655.076, 514.7979, -0.05652215, 14.5633, -6619.275, 24457.48, -41827.86]
    status: doubtful
    reason: "One fit runs across a phase transition. Trust only its G."
  - name: NH3
    aliases: [ammonia]
    table: 5
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: -45940
    phi: [231.1183, 20.52222, 0.000716251, 0.7677236, 244.6296, -251.69, 146.6947]
  - name: NH2
    table: 5
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 190000
    phi: [242.1951, 21.06781, 0.002580563, 0.5819481, 147.4422, -141.0088, 79.39323]
  - name: NH
    table: 5
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 338885
    phi: [241.3573, 24.14921, 0.001711517, 0.6418191, 38.52613, -13.20793, -8.079821]
    status: doubtful
    reason: "H298 is 338.9 kJ/mol here and 357.0 in NASA CEA."
  - name: N2H2
    table: 5
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 211860
    phi: [259.887, 22.8261, -0.000935, 0.966786, 245.36, -151.638, 0]
  - name: N2H4
    aliases: [hydrazine]
    table: 5
    source: Gurvich et al. (1989), vol. 1
    range: [298.15, 3000]
    H298: 95180
    phi: [301.5557, 37.05947, -0.006113206, 1.8485832, 412.1844, -493.5967, 319.4443]
  - name: Al·NH3
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: 250000
    phi: [348.4526, 41.86005, 0.000211864, 1.4472277, 255.1086, -257.7037, 141.7346]
  - name: (AlN)3
    id: AL3N3
    aliases: [Al3N3]
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -525000
    phi: [543.3702, 108.7302, -0.01831327, 4.594580, 171.8226, -290.5235, 248.8242]
    status: doubtful
    reason: "Far too stable, like (GaN)3: the solid would never form."
    left_out: true
  - name: MMA·NH
    formula: AlCH3·NH
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -190000
    phi: [414.2169, 61.61885, -0.00253783, 2.3779207, 423.3068, -509.5931, 332.8755]
    status: doubtful
    reason: "H298 is -190 kJ/mol in Table 6 and -140 in its Chemkin row; nothing settles which."
  - name: (MMA·NH)3
    formula: (AlCH3·NH)3
    id: MMANH_3
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -750000
    phi: [892.3664, 202.2196, -0.03836758, 9.739639, 1407.448, -1800.317, 1257.067]
  - name: TMA·NH3
    formula: Al(CH3)3·NH3
    aliases: [TMAl·NH3]
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -246000
    phi: [588.4401, 112.231, -0.01885472, 5.621111, 1273.086, -1552.79, 1055.969]
  - name: (DMA·NH2)3
    formula: (Al(CH3)2·NH2)3
    id: DMANH2_3
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -760000
    phi: [1195.758, 324.3533, -0.06284943, 15.81051, 2406.101, -2903.563, 1950.622]
  - name: Ga·NH3
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: 200000
    phi: [353.3958, 40.79851, 0.000266934, 1.4191327, 264.0403, -272.4233, 153.5392]
  - name: (GaN)3
    id: GA3N3
    aliases: [Ga3N3]
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -360000
    phi: [609.4856, 122.2825, -0.01653284, 4.809612, 77.69752, -133.3739, 115.4612]
    status: doubtful
    reason: "Far too stable: it would stand at 1e11 atm over GaN at 1200 K, and the solid would never form. φ2 and φ3 are printed ten times too large; only as corrected does Cp agree with its Chemkin row."
    left_out: true
  - name: MMG·NH
    formula: GaCH3·NH
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -130000
    phi: [418.7216, 60.2648, -0.00183430, 2.3002024, 434.3678, -528.0146, 347.8084]
    status: doubtful
    reason: "H298 is -130 kJ/mol in Table 6 and -100 in its Chemkin row. With either it is far too stable: it would hold all the gallium of a usual feed of TMG and NH3 at 1300 K, where GaN in fact grows."
    left_out: true
  - name: (MMG·NH)3
    formula: (GaCH3·NH)3
    id: MMGNH_3
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -520000
    phi: [946.5981, 213.6344, -0.03663681, 9.919197, 1347.501, -1711.188, 1184.161]
  - name: TMG·NH3
    formula: Ga(CH3)3·NH3
    aliases: [TMGa·NH3]
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -170000
    phi: [530.7141, 87.98152, -0.00725578, 4.304382, 1467.071, -1874.727, 1297.835]
  - name: (DMG·NH2)3
    formula: (Ga(CH3)2·NH2)3
    id: DMGNH2_3
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -525000
    phi: [1021.0, 264.9086, -0.04829547, 13.504477, 2918.077, -3839.803, 2751.129]
  - name: (DMA·NH2)2(DMG·NH2)
    formula: (Al(CH3)2·NH2)2(Ga(CH3)2·NH2)
    id: DMA2DMG_NH2
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -680000
    phi: [1129.111, 302.3056, -0.05821187, 15.004891, 2596.184, -3249.624, 2246.259]
  - name: (DMA·NH2)(DMG·NH2)2
    formula: (Al(CH3)2·NH2)(Ga(CH3)2·NH2)2
    id: DMADMG2_NH2
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -600000
    phi: [1084.095, 285.9634, -0.05281923, 14.281768, 2738.584, -3512.749, 2471.468]
  - name: GaCl3·NH3
    table: 6
    source: this paper
    range: [298.15, 3000]
    H298: -619000
    phi: [602.7288, 99.90594, -0.003368528, 3.512104, 365.2924, -445.3745, 295.2586]
  - name: AlN(s)
    table: 7
    source: this paper
    range: [298.15, 2000]
    H298: -319000
    phi: [124.0509, 45.23707, -0.00732285, 1.861658, 25.72751, -26.7394, 39.61092]
  - name: AlN(g)
    table: 7
    source: Gurvich et al. (1994), vol. 3
    range: [298.15, 3000]
    H298: 438530
    phi: [307.9826, 32.62139, -0.00060462, 1.0388258, 25.05068, 29.55234, -64.15543]
  - name: GaN(s)
    table: 7
    source: this paper
    range: [298.15, 2000]
    H298: -114000
    phi: [160.2647, 52.86351, -0.00799055, 2.113389, 1.313428, -2.441129, 1.945731]
  - name: GaN(g)
    table: 7
    source: this paper
    range: [298.15, 3000]
    H298: 221659
    phi: [313.033, 33.77197, -0.00212262, 1.1675484, 25.48238, -42.78832, 36.53425]
    status: doubtful
    reason: "Its H298 rests on an estimated dissociation energy of 523 kJ/mol, and makes it far too abundant over GaN."
    left_out: true
  - name: InN(s)
    table: 7
    source: this paper
    range: [298.15, 1400]
    H298: -71000
    phi: [182.0219, 58.73762, -0.00885117, 2.347111, 2.118085, -2.740333, -1.525678]
