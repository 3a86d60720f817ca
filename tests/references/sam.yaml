# Computed by NREL's System Advisor Model, through nrel-pysam 7.1.1.post1: MhkWave, MhkCosts with every cost modelled,
# and Lcoefcr. Rows of ten devices, 10% of spare cable, a fixed charge rate of 0.108, and 7% of losses. Cable lengths are
# inputs, by SAM's formulas. `mean_kw` is one device's power on SAM's default sea. `usd` has SAM's lines under wecfarm's
# names: its array cable includes the risers, and operation and maintenance are yearly.
rm3:
  mean_kw: 72.95419
  parks:
  - devices: 1
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 82.5
    aep_mwh: 594.34319509
    capex_usd: 15277428.115
    lcoe_usd_per_mwh: 4861.343443
    usd: {structure: 5473504.834, power_take_off: 794463.03402, mooring: 661720.852, development: 1562148.7386, engineering: 2347861.322,
      installation: 1108689.5192, commissioning: 16045.458, port_staging: 21582.132, onshore_substation: 21450.0,
      offshore_substation: 28600.0, other_electrical: 679559.32176, array_cable: 13535.643, export_cable: 911399.962,
      contingency: 1091244.8653, insurance: 136405.60817, reserve: 409216.8245, operation: 888219.5, maintenance: 351124.658}
  - devices: 10
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 825.0
    aep_mwh: 5943.4319509
    capex_usd: 62600310.479
    lcoe_usd_per_mwh: 1410.172806
    usd: {structure: 26515746.34, power_take_off: 6457637.9801, mooring: 6298734.52, development: 5055014.2299, engineering: 2548960.22,
      installation: 5185730.489, commissioning: 160454.58, port_staging: 215821.32, onshore_substation: 214500.0,
      offshore_substation: 286000.0, other_electrical: 803024.2176, array_cable: 1177196.79, export_cable: 974313.67,
      contingency: 4471450.7485, insurance: 558931.34357, reserve: 1676794.0307, operation: 968657.0, maintenance: 651775.58}
  - devices: 50
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 4125.0
    aep_mwh: 29717.159755
    capex_usd: 249576279.8
    lcoe_usd_per_mwh: 1018.5494633
    usd: {structure: 120036819.7, power_take_off: 27934210.305, mooring: 31352128.6, development: 11486747.767, engineering: 3442733.1,
      installation: 15244733.79, commissioning: 802272.9, port_staging: 1079106.6, onshore_substation: 1072500.0,
      offshore_substation: 1430000.0, other_electrical: 1351757.088, array_cable: 6349024.11, export_cable: 1253930.15,
      contingency: 17826877.129, insurance: 2228359.6411, reserve: 6685078.9233, operation: 1326157.0, maintenance: 1988001.9}
  - devices: 100
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 8250.0
    aep_mwh: 59434.319509
    capex_usd: 473191616.07
    lcoe_usd_per_mwh: 951.23510797
    usd: {structure: 236938161.4, power_take_off: 52489652.126, mooring: 62668871.2, development: 16357705.405, engineering: 4559949.2,
      installation: 24255483.83, commissioning: 1604545.8, port_staging: 2158213.2, onshore_substation: 2145000.0,
      offshore_substation: 2860000.0, other_electrical: 2037673.176, array_cable: 12813808.26, export_cable: 1603450.75,
      contingency: 33799401.148, insurance: 4224925.1435, reserve: 12674775.43, operation: 1773032.0, maintenance: 3658284.8}
  - devices: 100
    spacing_m: 600
    depth_m: 100
    shore_m: 5000
    riser_m: 16500.0
    aep_mwh: 59434.319509
    capex_usd: 474725388.92
    lcoe_usd_per_mwh: 954.02217561
    usd: {structure: 236938161.4, power_take_off: 52489652.126, mooring: 62668871.2, development: 16357705.405, engineering: 4559949.2,
      installation: 24255483.83, commissioning: 1604545.8, port_staging: 2158213.2, onshore_substation: 2145000.0,
      offshore_substation: 2860000.0, other_electrical: 2037673.176, array_cable: 14167372.56, export_cable: 1619326.5,
      contingency: 33908956.352, insurance: 4238619.544, reserve: 12715858.632, operation: 1773032.0, maintenance: 3658284.8}
  - devices: 100
    spacing_m: 600
    depth_m: 50
    shore_m: 10000
    riser_m: 8250.0
    aep_mwh: 59434.319509
    capex_usd: 474969700.07
    lcoe_usd_per_mwh: 954.46612119
    usd: {structure: 236938161.4, power_take_off: 52489652.126, mooring: 62668871.2, development: 16357705.405, engineering: 4559949.2,
      installation: 24255483.83, commissioning: 1604545.8, port_staging: 2158213.2, onshore_substation: 2145000.0,
      offshore_substation: 2860000.0, other_electrical: 2037673.176, array_cable: 12813808.26, export_cable: 3191025.75,
      contingency: 33926407.148, insurance: 4240800.8935, reserve: 12722402.68, operation: 1773032.0, maintenance: 3658284.8}
  - devices: 100
    spacing_m: 100
    depth_m: 50
    shore_m: 5000
    riser_m: 8250.0
    aep_mwh: 59434.319509
    capex_usd: 462495388.37
    lcoe_usd_per_mwh: 931.79865104
    usd: {structure: 236938161.4, power_take_off: 52489652.126, mooring: 62668871.2, development: 16357705.405, engineering: 4559949.2,
      installation: 24255483.83, commissioning: 1604545.8, port_staging: 2158213.2, onshore_substation: 2145000.0,
      offshore_substation: 2860000.0, other_electrical: 2037673.176, array_cable: 3263604.96, export_cable: 1603450.75,
      contingency: 33035384.884, insurance: 4129423.1105, reserve: 12388269.331, operation: 1773032.0, maintenance: 3658284.8}
rm5:
  mean_kw: 108.66159
  parks:
  - devices: 1
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 82.5
    aep_mwh: 885.24424141
    capex_usd: 18982980.884
    lcoe_usd_per_mwh: 3728.3066763
    usd: {structure: 6893927.8, power_take_off: 753508.73934, mooring: 2177595.44, development: 1756669.1764, engineering: 2353642.72,
      installation: 1293502.8065, commissioning: 20197.08, port_staging: 27166.32, onshore_substation: 27000.0, offshore_substation: 36000.0,
      other_electrical: 683108.8176, array_cable: 13562.505, export_cable: 913208.67, contingency: 1355927.206, insurance: 169490.90075,
      reserve: 508472.70225, operation: 890532.0, maintenance: 359768.08}
  - devices: 10
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 825.0
    aep_mwh: 8852.4424141
    capex_usd: 76687209.49
    lcoe_usd_per_mwh: 1131.0110766
    usd: {structure: 33355510.0, power_take_off: 6124748.9753, mooring: 10517692.4, development: 5684470.0281, engineering: 2606774.2,
      installation: 6050167.1795, commissioning: 201970.8, port_staging: 271663.2, onshore_substation: 270000.0, offshore_substation: 360000.0,
      other_electrical: 838519.176, array_cable: 1196806.05, export_cable: 992400.75, contingency: 5477657.8207, insurance: 684707.22759,
      reserve: 2054121.6828, operation: 991782.0, maintenance: 738209.8}
  - devices: 50
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 4125.0
    aep_mwh: 44262.212071
    capex_usd: 307242688.12
    lcoe_usd_per_mwh: 836.92530455
    usd: {structure: 150962542.0, power_take_off: 26494211.424, mooring: 47584790.0, development: 12917089.93, engineering: 3731803.0,
      installation: 17785958.648, commissioning: 1009854.0, port_staging: 1358316.0, onshore_substation: 1350000.0,
      offshore_substation: 1800000.0, other_electrical: 1529231.88, array_cable: 6455666.25, export_cable: 1344365.55,
      contingency: 21945906.294, insurance: 2743238.2868, reserve: 8229714.8604, operation: 1441782.0, maintenance: 2420173.0}
  - devices: 100
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 8250.0
    aep_mwh: 88524.424141
    capex_usd: 584357513.56
    lcoe_usd_per_mwh: 786.64753982
    usd: {structure: 297971332.0, power_take_off: 49783828.71, mooring: 93918662.0, development: 18394584.441, engineering: 5138089.0,
      installation: 28298758.005, commissioning: 2019708.0, port_staging: 2716632.0, onshore_substation: 2700000.0,
      offshore_substation: 3600000.0, other_electrical: 2392622.76, array_cable: 13029241.5, export_cable: 1784321.55,
      contingency: 41739822.397, insurance: 5217477.7997, reserve: 15652433.399, operation: 2004282.0, maintenance: 4522627.0}
rm6:
  mean_kw: 114.12421
  parks:
  - devices: 1
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 82.5
    aep_mwh: 929.74711403
    capex_usd: 26909534.368
    lcoe_usd_per_mwh: 4469.0897402
    usd: {structure: 13535426.478, power_take_off: 1998607.3967, mooring: 1419391.239, development: 1732872.4491,
      engineering: 2352900.5135, installation: 1270532.1959, commissioning: 19664.1015, port_staging: 26449.431, onshore_substation: 26287.5,
      offshore_substation: 35050.0, other_electrical: 682653.13908, array_cable: 13559.0565, export_cable: 912976.471,
      contingency: 1922109.5977, insurance: 240263.69972, reserve: 720791.09915, operation: 890235.125, maintenance: 358658.4515}
  - devices: 10
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 825.0
    aep_mwh: 9297.4711403
    capex_usd: 115347935.11
    lcoe_usd_per_mwh: 1524.4471903
    usd: {structure: 63644838.785, power_take_off: 12042800.457, mooring: 9059205.39, development: 5607465.3281, engineering: 2599352.135,
      installation: 5942725.5617, commissioning: 196641.015, port_staging: 264494.31, onshore_substation: 262875.0,
      offshore_substation: 350500.0, other_electrical: 833962.3908, array_cable: 1194288.645, export_cable: 990078.76,
      contingency: 8239138.2222, insurance: 1029892.2778, reserve: 3089676.8333, operation: 988813.25, maintenance: 727113.515}
  - devices: 50
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 4125.0
    aep_mwh: 46487.355701
    capex_usd: 470609873.55
    lcoe_usd_per_mwh: 1174.8892864
    usd: {structure: 286353337.92, power_take_off: 42259474.644, mooring: 43013934.95, development: 12742108.51, engineering: 3694692.675,
      installation: 17470107.512, commissioning: 983205.075, port_staging: 1322471.55, onshore_substation: 1314375.0,
      offshore_substation: 1752500.0, other_electrical: 1506447.954, array_cable: 6441975.705, export_cable: 1332755.6,
      contingency: 33614990.968, insurance: 4201873.871, reserve: 12605621.613, operation: 1426938.25, maintenance: 2364691.575}
  - devices: 100
    spacing_m: 600
    depth_m: 50
    shore_m: 5000
    riser_m: 8250.0
    aep_mwh: 92974.711403
    capex_usd: 897816290.49
    lcoe_usd_per_mwh: 1111.5970834
    usd: {structure: 564738961.85, power_take_off: 72565048.583, mooring: 85457346.9, development: 18145402.116, engineering: 5063868.35,
      installation: 27796215.802, commissioning: 1966410.15, port_staging: 2644943.1, onshore_substation: 2628750.0,
      offshore_substation: 3505000.0, other_electrical: 2347054.908, array_cable: 13001584.53, export_cable: 1761101.65,
      contingency: 64129735.035, insurance: 8016216.8794, reserve: 24048650.638, operation: 1974594.5, maintenance: 4411664.15}
