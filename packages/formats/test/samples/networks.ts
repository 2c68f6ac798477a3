// One two-port that is not reciprocal, written by hand in each format. Its second point is its first, halved.

/** Row by row, as [re, im]. */
export const FIRST_S = [
  [0.5, 0],
  [0, 0.1],
  [-2, 0],
  [0, -0.25],
];

export const NETWORK_SAMPLES = {
  'version-1.s2p':
    '! An amplifier\n# MHz S RI R 50\n1000 0.5 0 -2 0 0 0.1 0 -0.25 ! first\n2000 0.25 0 -1 0 0 0.05 0 -0.125\n',
  'defaults.s2p': '#\n1 0.5 0 2 180 0.1 90 0.25 -90\n2 0.25 0 1 180 0.05 90 0.125 -90\n',
  'decibels.s2p': `  # r 50 db khz s
1e6\t-6.0205999\t0\t6.0205999\t180\t-20\t90\t-12.0411998\t-90
2e6\t-12.0411998\t0\t0\t180\t-26.0205999\t90\t-18.0617997\t-90
`,
  'version-2.ts': `[Version] 2.1
# GHz S RI R 75
[Number of Ports] 2
[Begin Information]
[Manufacturer] 3 4
[End Information]
[Two-Port Data Order] 12_21
[Reference] 50
50
[Number of Frequencies] 2
[Network Data]
1 0.5 0 0
0.1 -2 0 0 -0.25
2 0.25 0 0 0.05 -1 0 0 -0.125
[End]
`,
  'list.cti': `CITIFILE A.01.00
#NA VERSION 1
NAME DATA
VAR FREQ MAG 2
DATA S[1,1] RI
DATA S[2,1] MAGANGLE
DATA S[1,2] DBANGLE
DATA S[2,2] RI
SEG_LIST_BEGIN
SEG 1000000000 2000000000 2
SEG_LIST_END
BEGIN
0.5,0
0.25,0
END
BEGIN
2,180
1,180
END
BEGIN
-20,90
-26.0205999,90
END
BEGIN
0,-0.25
0,-0.125
END
`,
  'pna.csv': `!CSV A.01.01
!Source: Standard

BEGIN CH1_DATA
Freq(Hz),S11(REAL),S11(IMAG),S21(REAL),S21(IMAG)
1000000000,0.5,0,-2,0
2000000000,0.25,0,-1,0
END

BEGIN CH2_DATA
Freq(Hz),S12(DB),S12(DEG),S22(REAL),S22(IMAG)
1000000000,-20,90,0,-0.25
2000000000,-26.0205999,90,0,-0.125
END
`,
  'rohde.csv': `# Version 1.00
#
freq[Hz];re:Trc1_S21;im:Trc1_S21;db:Trc2_S12;ang:Trc2_S12;re:Trc3_S11;im:Trc3_S11;re:Trc4_S22;im:Trc4_S22;
1.0E9;-2;0;-20;90;0.5;0;0;-0.25;
2.0E9;-1;0;-26.0205999;90;0.25;0;0;-0.125;
`,
  'hfss-s.csv': `"Freq [GHz]","re(S(1,1)) []","im(S(1,1)) []","mag(S(1,2)) []","ang_deg(S(1,2)) [deg]","mag(S(2,1)) []","ang_rad(S(2,1)) [rad]","re(S(2,2)) []","im(S(2,2)) []"
1,0.5,0,0.1,90,2,3.14159265,0,-0.25
2,0.25,0,0.05,90,1,3.14159265,0,-0.125
`,
};
