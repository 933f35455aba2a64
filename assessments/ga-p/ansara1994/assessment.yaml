reference: ansara1994
recommended: true
range: [200, 2000]
credit: I. Ansara, C. Chatillon, private communication
