/* add_root STORE DER_FILE [PURPOSE]: puts a certificate into one of the machine's stores.
 * PURPOSE is the one OID that it is trusted for, or "none". */
#include <windows.h>

#include <stdio.h>
#include <wincrypt.h>

int main(int count, char **words) {
  static BYTE der[16384];
  FILE *file = count > 2 ? fopen(words[2], "rb") : NULL;
  if (!file) return 1;
  PCCERT_CONTEXT root = CertCreateCertificateContext(X509_ASN_ENCODING, der, fread(der, 1, sizeof der, file));
  HCERTSTORE store = CertOpenStore(CERT_STORE_PROV_SYSTEM_A, 0, 0, CERT_SYSTEM_STORE_LOCAL_MACHINE, words[1]);
  if (!root || !store) return 2;
  if (count > 3) {
    CERT_ENHKEY_USAGE purposes = {strcmp(words[3], "none") != 0, &words[3]};
    if (!CertSetEnhancedKeyUsage(root, &purposes)) return 3;
  }
  return CertAddCertificateContextToStore(store, root, CERT_STORE_ADD_ALWAYS, NULL) && CertCloseStore(store, 0) ? 0 : 4;
}
